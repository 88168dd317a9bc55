package dev.sluice.cli.common;

import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.secrets.PrivateFiles;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Lets commands find a local server and its admin token from any folder: each server leaves notes under its port. */
public record ServerNotes(Map<String, String> environment) {
    /** A note of its own, since released commands take a token's note only if it has just two lines. */
    private static final String WHEREABOUTS = ".json";

    /** Where a server listens, what it serves and where it keeps its data. */
    public record Whereabouts(URI url, Path project, Path data) {}

    /** A server works without its notes, so a home folder that cannot be written is no error. */
    public void leave(int port, String token, Whereabouts server) {
        remove(port);
        Path folder = folder().orElse(null);
        if (folder == null) {
            return;
        }
        Json whereabouts = JsonOutput.object(out -> {
            out.writeNumberField("pid", ProcessHandle.current().pid());
            out.writeStringField(
                    "url", server.url().toString().replaceFirst("//(0\\.0\\.0\\.0|\\[::]):", "//127.0.0.1:"));
            out.writeStringField("project", server.project().toAbsolutePath().toString());
            out.writeStringField("data", server.data().toAbsolutePath().toString());
        });
        try {
            PrivateFiles.write(
                    folder.resolve(nameFor(port)), ProcessHandle.current().pid() + "\n" + token + "\n");
            PrivateFiles.write(folder.resolve(nameFor(port) + WHEREABOUTS), whereabouts + "\n");
        } catch (IOException e) {
            // Commands then need --url, and --data or the token itself, and say so.
        }
    }

    public void remove(int port) {
        for (String name : List.of(nameFor(port), nameFor(port) + WHEREABOUTS)) {
            var _ = folder().map(folder -> folder.resolve(name).toFile().delete());
        }
    }

    /** A killed server leaves its note behind, and its token must not go to whatever has the port now. */
    public Optional<String> tokenOf(int port) {
        try {
            Optional<Path> note =
                    folder().map(folder -> folder.resolve(nameFor(port))).filter(Files::isReadable);
            List<String> lines = note.isPresent() ? Files.readAllLines(note.get()) : List.of();
            boolean isCurrent = lines.size() == 2
                    && ProcessHandle.of(Long.parseLong(lines.getFirst())).isPresent();
            return isCurrent ? Optional.of(lines.getLast()) : Optional.empty();
        } catch (IOException | NumberFormatException e) {
            return Optional.empty();
        }
    }

    /** The servers that are running. */
    public List<Whereabouts> running() {
        File[] notes = folder().map(folder -> folder.toFile().listFiles((_, name) -> name.endsWith(WHEREABOUTS)))
                .orElse(new File[0]);
        return Stream.of(notes)
                .sorted()
                .flatMap(note -> read(note.toPath()).stream())
                .toList();
    }

    private static Optional<Whereabouts> read(Path file) {
        try {
            return JsonTrees.read(Json.parse(Files.readAllBytes(file)))
                    .filter(note -> ProcessHandle.of(note.path("pid").asLong()).isPresent())
                    .map(note -> new Whereabouts(
                            URI.create(note.path("url").asText()),
                            Path.of(note.path("project").asText()),
                            Path.of(note.path("data").asText())))
                    .filter(server -> server.url().getHost() != null);
        } catch (IOException | JsonSyntaxException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    private static String nameFor(int port) {
        return "port-" + port;
    }

    private Optional<Path> folder() {
        return Optional.ofNullable(environment.get("XDG_STATE_HOME"))
                .or(() -> Optional.ofNullable(environment.get("HOME")).map(home -> home + "/.local/state"))
                .map(state -> Path.of(state, "sluice"));
    }
}

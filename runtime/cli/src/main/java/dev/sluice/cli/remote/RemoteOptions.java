package dev.sluice.cli.remote;

import static dev.sluice.cli.common.EnvironmentDefaults.FROM_ENVIRONMENT;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.ServerNotes;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.secrets.AdminToken;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** The flags of every command that talks to a running server. */
final class RemoteOptions {
    @Spec(Spec.Target.MIXEE)
    CommandSpec command;

    @Option(
            names = "--url",
            paramLabel = "URL",
            descriptionKey = FROM_ENVIRONMENT,
            converter = ServerUrl.class,
            description = "The server (SLUICE_URL, or the one that serves this project, or http://127.0.0.1:8080).")
    URI url = LocalServers.USUAL;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            descriptionKey = FROM_ENVIRONMENT,
            description =
                    "The server's data folder, to read its admin token from. Not needed for a server of your own on"
                            + " this machine, or with SLUICE_ADMIN_TOKEN set.")
    @Nullable
    Path data;

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    private boolean isChosen;

    AdminClient connect(Terminal terminal) throws IOException {
        return connect(terminal, Path.of("."));
    }

    /** For a command that is about the project around {@code folder}. */
    AdminClient connect(Terminal terminal, Path folder) throws IOException {
        boolean isNamed = command.commandLine().getParseResult().hasMatchedOption("--url")
                || !terminal.environment().getOrDefault("SLUICE_URL", "").isEmpty();
        if (!isNamed && !isChosen) {
            url = LocalServers.choose(terminal, folder, data);
            isChosen = true;
        }
        return new AdminClient(url, findToken(terminal).orElse(null));
    }

    /** Prints the reply with --json, and otherwise the words. Its warnings go to standard error. */
    void report(Terminal terminal, JsonNode reply, String words) throws IOException {
        terminal.println(json ? reply.toString() : words);
        reply.path("warnings")
                .forEach(warning -> terminal.err()
                        .println("warning: " + warning.path("message").asText()));
    }

    /** A token that was merely found goes only to this machine. */
    private Optional<String> findToken(Terminal terminal) throws IOException {
        String given = terminal.environment().getOrDefault(AdminToken.VARIABLE, "");
        if (!given.isEmpty()) {
            return Optional.of(given);
        } else if (data != null) {
            return tokenIn(data);
        }
        ServerNotes notes = new ServerNotes(terminal.environment());
        boolean isLocal = url.getHost().matches("localhost|127(\\.\\d+){3}|\\[::1]")
                || notes.running().stream().anyMatch(server -> server.url().equals(url));
        if (!isLocal) {
            return Optional.empty();
        }
        Optional<String> found = notes.tokenOf(url.getPort());
        Path here = Path.of(".");
        for (Path folder : List.of(here, Projects.around(here).orElse(here))) {
            found = found.isPresent() ? found : tokenIn(folder.resolve(".sluice"));
        }
        return found;
    }

    private static Optional<String> tokenIn(Path folder) throws IOException {
        Path file = folder.resolve(AdminToken.FILE_NAME);
        return Files.isReadable(file) ? Optional.of(Files.readString(file).strip()) : Optional.empty();
    }

    static final class ServerUrl implements ITypeConverter<URI> {
        @Override
        public URI convert(String text) {
            String whole = (text.contains("://") ? text : "http://" + text).replaceFirst("/+$", "");
            try {
                URI url = URI.create(whole);
                if (url.getHost() != null && url.getScheme().matches("https?") && url.getPort() <= 65_535) {
                    return url;
                }
            } catch (IllegalArgumentException e) {
                // Explained below, in plainer words.
            }
            throw new TypeConversionException("'" + text + "' is not an address such as http://127.0.0.1:8080");
        }
    }
}

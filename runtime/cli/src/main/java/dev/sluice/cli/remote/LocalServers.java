package dev.sluice.cli.remote;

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
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Chooses the server for a command that names none. */
final class LocalServers {
    static final URI USUAL = URI.create("http://127.0.0.1:8080");

    private LocalServers() {}

    /**
     * The one that has that data folder, or with none the one that serves the project around {@code folder}. Scripts rely on
     * the usual address, so it is kept whenever there is a sign of a server there that the command could use.
     */
    static URI choose(Terminal terminal, Path folder, @Nullable Path data) throws IOException {
        ServerNotes notes = new ServerNotes(terminal.environment());
        Path project = Projects.around(folder).orElse(folder);
        String token = terminal.environment().getOrDefault(AdminToken.VARIABLE, "");
        List<URI> found = notes.running().stream()
                .filter(server -> data == null ? isSame(server.project(), project) : isSame(server.data(), data))
                .map(ServerNotes.Whereabouts::url)
                .filter(url -> token.isEmpty() || notes.tokenOf(url.getPort()).equals(Optional.of(token)))
                .toList();
        if (found.isEmpty() || found.stream().anyMatch(url -> url.getPort() == USUAL.getPort())) {
            return USUAL;
        } else if (data == null && notes.tokenOf(USUAL.getPort()).isPresent()) {
            terminal.err()
                    .println("warning: using the server on " + USUAL
                            + ", which is not this project's; for that one, add --url " + found.getFirst());
            return USUAL;
        } else if (found.size() > 1) {
            throw new IOException("this project has servers on "
                    + found.stream().map(URI::toString).collect(Collectors.joining(" and ")) + "; name one with --url");
        }
        return found.getFirst();
    }

    private static boolean isSame(Path one, Path other) {
        try {
            return Files.isSameFile(one, other);
        } catch (IOException e) {
            return false;
        }
    }
}

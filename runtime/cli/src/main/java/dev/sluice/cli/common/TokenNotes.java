package dev.sluice.cli.common;

import dev.sluice.internal.secrets.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Lets commands find a local server's admin token from any folder: each server leaves a note under its port. */
public record TokenNotes(Map<String, String> environment) {
    /** A server works without its note, so a home folder that cannot be written is no error. */
    public void leave(int port, String token) {
        remove(port);
        try {
            Optional<Path> note = noteFor(port);
            if (note.isPresent()) {
                PrivateFiles.write(note.get(), ProcessHandle.current().pid() + "\n" + token + "\n");
            }
        } catch (IOException e) {
            // Commands then need --data or the token itself, and say so.
        }
    }

    public void remove(int port) {
        var _ = noteFor(port).map(note -> note.toFile().delete());
    }

    /** A killed server leaves its note behind, and its token must not go to whatever has the port now. */
    public Optional<String> find(int port) {
        try {
            Optional<Path> note = noteFor(port).filter(Files::isReadable);
            List<String> lines = note.isPresent() ? Files.readAllLines(note.get()) : List.of();
            boolean isCurrent = lines.size() == 2
                    && ProcessHandle.of(Long.parseLong(lines.getFirst())).isPresent();
            return isCurrent ? Optional.of(lines.getLast()) : Optional.empty();
        } catch (IOException | NumberFormatException e) {
            return Optional.empty();
        }
    }

    private Optional<Path> noteFor(int port) {
        return Optional.ofNullable(environment.get("XDG_STATE_HOME"))
                .or(() -> Optional.ofNullable(environment.get("HOME")).map(home -> home + "/.local/state"))
                .map(state -> Path.of(state, "sluice", "port-" + port));
    }
}

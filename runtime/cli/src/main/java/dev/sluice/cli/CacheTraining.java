package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Does what short commands do, so that the launcher can cache the classes they load. It is not a command for people. */
final class CacheTraining {
    private static final String MESSAGE = "{\"name\": \"world\", \"list\": [{\"n\": 1.5}, null]}\n";

    private CacheTraining() {}

    /** Takes {@code scripts} for the commands that run functions, or {@code plain} for the others. */
    static void main(String[] arguments) throws IOException {
        if (arguments[0].equals("scripts")) {
            runScripts();
        } else {
            run("path", "$..list[?@.n > 1].n");
            run("path", "--dialect=plus", "--paths", "$.list[?(@.n > 1)]");
            run("path", "--dialect=kubectl", "{.name}");
            run("publish", "--help");
        }
        System.exit(ExitStatus.SUCCESS);
    }

    private static void runScripts() throws IOException {
        Path folder = Files.createTempDirectory("sluice");
        try {
            Main.startEngineAhead(List.of("run"), Map.of());
            run("init", folder.toString());
            Path module = Files.writeString(folder.resolve("module.js"), """
                    import greet from './greet.js';
                    export default (request) => {
                      const items = request.message.list.filter((item) => item?.n > 0);
                      request.message.list = [items.map((item) => `${item.n}`), items.reduce((sum, { n }) => sum + n * 2, 0)];
                      return greet(request);
                    };""");
            run("run", module.toString());
            run("check", folder.toString());
            run("test", folder.toString());
        } finally {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        }
    }

    private static void run(String... arguments) throws IOException {
        Terminal terminal = new Terminal(
                new ByteArrayInputStream(MESSAGE.getBytes(UTF_8)),
                OutputStream.nullOutputStream(),
                System.err,
                Map.of());
        if (Main.run(terminal, arguments) != ExitStatus.SUCCESS) {
            throw new IOException(List.of(arguments) + " failed");
        }
    }
}

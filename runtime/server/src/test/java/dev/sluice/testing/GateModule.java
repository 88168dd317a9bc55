package dev.sluice.testing;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** {@code require('gate').wait(name)} holds a script until the test opens the gate of that name. */
public final class GateModule implements SluiceModule {
    private static final Map<String, CompletableFuture<String>> GATES = new ConcurrentHashMap<>();

    /** A new gate's name, as a string in JSON or JavaScript. */
    public static String newGate() {
        return '"' + UUID.randomUUID().toString() + '"';
    }

    public static void open(String quotedName) {
        String name = quotedName.replace("\"", "");
        gate(name).complete("open");
        Folders.write(folder().resolve(name), "");
    }

    /** Holds a file for each open gate, which is how a child process learns of it. */
    public static Path folder() {
        return Folders.ROOT.resolve("runtime/target/gates");
    }

    public static void followFolder(Path folder) {
        Thread.ofPlatform().daemon().start(() -> {
            try (WatchService changes =
                    Files.createDirectories(folder).getFileSystem().newWatchService()) {
                WatchKey key = folder.register(changes, StandardWatchEventKinds.ENTRY_CREATE);
                while (key.reset()) {
                    try (Stream<Path> files = Files.list(folder)) {
                        files.forEach(
                                file -> gate(file.getFileName().toString()).complete("open"));
                    }
                    changes.take().pollEvents();
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        });
    }

    private static CompletableFuture<String> gate(String name) {
        return GATES.computeIfAbsent(name, _ -> new CompletableFuture<>());
    }

    @Override
    public String name() {
        return "gate";
    }

    @Override
    public void define(Exports exports) {
        exports.asyncFunction(
                "wait", call -> gate(call.argument(0, "name").asString()).copy());
    }
}

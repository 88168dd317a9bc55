package dev.sluice.internal.server;

import dev.sluice.internal.graal.GraalEngine;
import dev.sluice.internal.process.SandboxService;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The program that {@code --isolation process} starts. It is not a command for people. */
final class SandboxChild {
    /** Of this JVM's options, a child gets only those that load and tune the engine: others may hold secrets. */
    private static final List<String> INHERITED = List.of(
            "-XX:+UnlockExperimentalVMOptions",
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:+EnableJVMCI",
            "-XX:C1",
            "-XX:MetaspaceSize",
            "-XX:TrimNativeHeapInterval",
            "-XX:Tier",
            "-XX:CompileCommand",
            "--upgrade-module-path",
            "--module-path",
            "--enable-native-access",
            "--sun-misc-unsafe-memory-access",
            "-Dpolyglot.",
            "-Dsluice.");

    private SandboxChild() {}

    /** The command line of a JVM like this one that runs {@code main}. */
    static List<String> command(Class<?> main, long heapBytes, List<String> arguments) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(option -> INHERITED.stream().anyMatch(option::startsWith))
                .forEach(command::add);
        command.addAll(List.of("-XX:+UseSerialGC", "-Xmn32m", "-Xms64m", "-Xmx" + (heapBytes >> 20) + "m"));
        command.addAll(
                List.of("-XX:+DisableAttachMechanism", "-cp", System.getProperty("java.class.path"), main.getName()));
        command.addAll(arguments);
        return command;
    }

    /** Takes the folder of the user's modules, if there is one, and then the socket. */
    static void main(String[] arguments) {
        Isolation.startEngineAhead();
        Path jars = arguments.length > 1 ? Path.of(arguments[0]) : null;
        SandboxService.serve(
                Path.of(arguments[arguments.length - 1]),
                Isolation.forServer(new GraalEngine(Modules.load(List.of(), jars))));
    }
}

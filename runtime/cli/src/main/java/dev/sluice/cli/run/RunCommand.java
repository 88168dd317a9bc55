package dev.sluice.cli.run;

import dev.sluice.api.port.Log;
import dev.sluice.cli.common.EnvironmentOption;
import dev.sluice.cli.common.InputOptions;
import dev.sluice.cli.common.ModuleOptions;
import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.names.InvalidNameException;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.server.Offline;
import dev.sluice.internal.text.JsonDocuments;
import dev.sluice.internal.text.Printable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "run",
        description = "Pass JSON or JSON Lines through one function, and print each message that passed.")
public final class RunCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Spec
    CommandSpec command;

    @Parameters(
            index = "0",
            paramLabel = "FILE",
            description = "A before-publish function, in JavaScript or TypeScript.")
    Path script;

    @Parameters(index = "1..*", paramLabel = "INPUT", description = "Files to read; standard input if none, or for -.")
    List<String> inputs = List.of();

    @Option(
            names = "--channel",
            paramLabel = "NAME",
            description = "The channel that the function is bound to (input).")
    String channel = "input";

    @Option(names = "--trace", description = "Print a line for every input: its outcome, publishes and logs.")
    boolean trace;

    @Option(names = "--jobs", paramLabel = "N", description = "How many messages may be under way at once (1).")
    int jobs = 1;

    @Option(names = "--split", description = "Take the items of an array as the messages.")
    boolean split;

    @Mixin
    InputOptions input;

    @Mixin
    EnvironmentOption environment;

    @Mixin
    ModuleOptions modules;

    public RunCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        validate();
        // The launcher names itself if standard input is a pipe, and it has left the compiler out.
        String launcher = System.getProperty("sluice.launcher");
        if (launcher == null || !isWorthRestarting()) {
            return run(terminal);
        }
        LongPipe pipe = new LongPipe(terminal.in());
        return pipe.isLong()
                ? pipe.handOver(
                        launcher, command.root().commandLine().getParseResult().originalArgs())
                : run(terminal.withIn(pipe));
    }

    /** A path such as /dev/fd/63 would mean nothing to another process. */
    private boolean isWorthRestarting() {
        return inputs.stream().allMatch(InputOptions.STANDARD_INPUT::equals)
                && Files.isRegularFile(script)
                && !script.startsWith("/dev")
                && Runtime.getRuntime().maxMemory() > 3L * LongPipe.LONG_BYTES;
    }

    private int run(Terminal reading) throws IOException, InterruptedException {
        Manifest manifest = Projects.ofScript(script, environment.name, channel);
        try (Offline offline = new Offline(modules.load())) {
            Pipeline pipeline = offline.withRealNetwork(terminal.environment(), new TopLevelLog());
            pipeline.deployments().deploy(manifest);
            Projects.warn(terminal, manifest.warnings());
            RunQueue queue = new RunQueue(pipeline.publishing(), jobs);
            // On a thread of its own, so that results are printed while it waits for more input.
            Thread.ofPlatform().name("reader").daemon().start(() -> readInputs(reading, queue));
            return new RunPrinter(terminal, trace).printAll(queue);
        }
    }

    private void validate() {
        if (jobs < 1 || jobs > RunQueue.WINDOW) {
            throw new ParameterException(command.commandLine(), "--jobs must be from 1 to " + RunQueue.WINDOW);
        }
        try {
            ChannelName.checkPublishable(channel);
        } catch (InvalidNameException e) {
            throw new ParameterException(command.commandLine(), "--channel: " + e.getMessage());
        }
    }

    private void readInputs(Terminal reading, RunQueue queue) {
        try {
            for (String name : inputs.isEmpty() ? List.of(InputOptions.STANDARD_INPUT) : inputs) {
                read(reading, name, queue);
            }
        } finally {
            queue.end();
        }
    }

    private void read(Terminal reading, String name, RunQueue queue) {
        try (InputStream in = input.open(reading, name)) {
            JsonDocuments documents = new JsonDocuments(in, SizeLimits.MAX_MESSAGE_BYTES, split);
            for (JsonDocuments.Item item = documents.next(); item != null; item = documents.next()) {
                queue.add(
                        switch (item) {
                            case JsonDocuments.Document document -> RunJob.of(name, document, channel);
                            case JsonDocuments.Fault fault ->
                                RunJob.unreadable(InputOptions.describe(name, fault), channel);
                        });
            }
        } catch (IOException | RuntimeException e) {
            queue.add(RunJob.unreadable(InputOptions.label(name) + ": " + e.getMessage(), channel));
        }
    }

    private final class TopLevelLog implements Observer {
        @Override
        public void logged(Run run, Log.Level level, String text) {
            if (run.event() == null) {
                terminal.err().println(Printable.of(text));
            }
        }
    }
}

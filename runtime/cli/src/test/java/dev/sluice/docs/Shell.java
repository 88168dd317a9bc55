package dev.sluice.docs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.testing.Futures;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs each command line as a process of its own, and carries the folder and the variables on to the next. */
final class Shell {
    private final Path scratch;
    private final Map<String, String> variables;

    /** A command, with its standard output and standard error together as on a terminal. */
    record Job(String line, Process process, Path transcript) {
        String output() {
            try {
                // Not readString, which refuses a character that is only half written.
                return new String(Files.readAllBytes(transcript), UTF_8);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        void kill() {
            List<ProcessHandle> all = Stream.concat(Stream.of(process.toHandle()), process.descendants())
                    .toList();
            all.forEach(ProcessHandle::destroyForcibly);
            process.onExit().join();
        }

        /** As Ctrl-C does, it leaves the command time to give up its port and its files. */
        void stop() {
            process.descendants().forEach(ProcessHandle::destroy);
            process.destroy();
            Futures.await(process.onExit());
        }

        @Override
        public String toString() {
            return "$ " + line + "\n" + output();
        }
    }

    Shell(Path folder, Map<String, String> variables, Path scratch) {
        this.scratch = scratch;
        this.variables = new HashMap<>(variables);
        this.variables.put("PWD", folder.toString());
    }

    /** Returns once it has ended. */
    Job run(String line) throws IOException {
        Path state = scratch.resolve("variables");
        Job job = start(line, line + "\nstatus=$?; /usr/bin/env -0 > '" + state + "'; exit $status");
        try {
            Futures.await(job.process.onExit());
        } catch (AssertionError timeout) {
            job.kill();
            throw new AssertionError("this did not end:\n" + job, timeout);
        }
        variables.clear();
        for (String variable : Files.readString(state).split("\0", 0)) {
            String[] nameAndValue = variable.split("=", 2);
            variables.put(nameAndValue[0], nameAndValue[1]);
        }
        return job;
    }

    /** The command takes the shell's place, so that the end of the process is the end of the command. */
    Job start(String line) throws IOException {
        return start(line, "exec env " + line);
    }

    private Job start(String line, String script) throws IOException {
        Path transcript = Files.createTempFile(scratch, "output", ".txt");
        ProcessBuilder builder = new ProcessBuilder("bash", "-o", "allexport", "-o", "pipefail", "-c", script)
                .directory(Path.of(variables.get("PWD")).toFile())
                .redirectErrorStream(true)
                .redirectOutput(transcript.toFile());
        builder.environment().clear();
        builder.environment().putAll(variables);
        Process process = builder.start();
        process.getOutputStream().close();
        return new Job(line, process, transcript);
    }
}

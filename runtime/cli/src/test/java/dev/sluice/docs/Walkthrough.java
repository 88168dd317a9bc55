package dev.sluice.docs;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.docs.Page.Block;
import dev.sluice.docs.Shell.Job;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Does what a page says, and fails where it does not get what the page shows. docs/architecture.md has the rules. */
public final class Walkthrough implements AutoCloseable {
    private static final Pattern SERVES = Pattern.compile("sluice (serve|dev)\\b");
    private static final Pattern KEEPS_RUNNING =
            Pattern.compile("curl -N |sluice subscribe (?!.*--count)| --follow\\b| &$|# keeps running$");

    /** Short of the test's own timeout, which would not say what was awaited. */
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final Ports ports = new Ports();
    private final Path original;
    private final Path folder;
    private final Shell shell;
    private final List<Job> running = new ArrayList<>();
    /** How often each text has been awaited, since what a page shows twice must be printed twice. */
    private final Map<String, Integer> awaited = new HashMap<>();

    /**
     * @param original where the pages are
     * @param folder where the commands are typed
     * @param path the PATH that they start with
     */
    public Walkthrough(Path original, Path folder, String path, Path scratch) throws IOException {
        this.original = original;
        this.folder = folder;
        // Without this, curl succeeds even when the server refuses.
        Folders.write(scratch.resolve(".curlrc"), "fail-with-body\nsilent\nnoproxy = *\n");
        Map<String, String> variables = new HashMap<>(System.getenv());
        variables.keySet().removeIf(name -> name.startsWith("SLUICE_"));
        variables.putAll(Map.of(
                "PATH", path,
                "JAVA_HOME", System.getProperty("java.home"),
                "SLUICE_PORT", String.valueOf(ports.insteadOf("8080")),
                "SLUICE_URL", url(),
                "XDG_STATE_HOME", scratch.toString(),
                "CURL_HOME", scratch.toString(),
                // The checks' own packages have put the same versions in npm's cache.
                "npm_config_prefer_offline", "true",
                "npm_config_audit", "false",
                "npm_config_update_notifier", "false"));
        shell = new Shell(folder, variables, scratch);
    }

    String url() {
        return ports.replaceIn("http://127.0.0.1:8080");
    }

    Ports ports() {
        return ports;
    }

    public void follow(String name) throws IOException {
        Page page = Page.read(original.resolve(name));
        assertThat(page.links())
                .as("the links of %s", name)
                .allSatisfy(link -> assertThat(link).exists());
        // What the block before has printed, if that was commands and the last of them has ended.
        String printed = null;
        for (Block block : page.blocks()) {
            String text = ports.replaceIn(block.text());
            String before = block.follows() ? printed : null;
            printed = null;
            switch (block.language()) {
                case "sh" -> printed = type(block.place(), block.commands());
                case "text" -> expect(block.place(), text, before);
                case "" -> {}
                default -> {
                    if (name.startsWith("docs/tutorials/")) {
                        useFile(block, text);
                    }
                }
            }
        }
        assertStillRunning(name);
    }

    /** Gives what the commands printed, or null if the last keeps running. */
    String type(String place, List<String> commands) throws IOException {
        StringBuilder printed = new StringBuilder();
        boolean hasEnded = true;
        for (String command : commands) {
            String line = ports.replaceIn(command);
            hasEnded =
                    !SERVES.matcher(line).find() && !KEEPS_RUNNING.matcher(line).find();
            if (!hasEnded) {
                leaveRunning(place, line.replaceFirst(" &$", ""));
            } else if (line.startsWith("./verify")) {
                // It is what runs this test.
                assertThat(original.resolve("verify")).isExecutable();
            } else {
                Job job = shell.run(line);
                assertThat(job.process().exitValue() != 0)
                        .withFailMessage(
                                "%s: exit status %d from\n%s",
                                place, job.process().exitValue(), job)
                        .isEqualTo(line.endsWith("# fails"));
                printed.append(job.output());
            }
        }
        return hasEnded ? printed.toString() : null;
    }

    private void leaveRunning(String place, String line) throws IOException {
        boolean serves = SERVES.matcher(line).find();
        if (serves
                && running.stream().anyMatch(job -> SERVES.matcher(job.line()).find())) {
            assertStillRunning(place);
            running.reversed().forEach(Job::stop);
            running.clear();
            awaited.clear();
        }
        Job job = shell.start(line);
        running.add(job);
        if (serves) {
            await(place, "the server to listen", () -> job.output().contains("Sluice is listening"));
        } else if (line.startsWith("curl")) {
            await(place, "the stream to open", () -> job.output().contains(": subscribed"));
        }
    }

    private void expect(String place, String shown, String printed) {
        String lines = shown.lines().map(Walkthrough::patternOf).collect(joining());
        if (printed != null) {
            assertThat(printed.stripTrailing() + "\n")
                    .withFailMessage("%s shows\n%s\nbut the commands printed\n%s", place, shown, printed)
                    .matches(lines);
            return;
        }
        Pattern pattern = Pattern.compile("(?m)^" + lines);
        int times = awaited.merge(shown, 1, Integer::sum);
        await(
                place,
                shown,
                () -> running.stream()
                                .flatMap(job -> pattern.matcher(job.output()).results())
                                .count()
                        >= times);
    }

    /** The columns of a table move with their content, so any run of spaces is as good as another. */
    private static String patternOf(String line) {
        if (line.equals("…")) {
            return "(?:.*\n)*";
        }
        return Stream.of(line.splitWithDelimiters("…| +", -1))
                .map(part -> part.equals("…") ? ".*" : part.startsWith(" ") ? "[ \t]+" : Pattern.quote(part))
                .collect(joining("", "", "\n"));
    }

    private void await(String place, String what, BooleanSupplier condition) {
        long start = System.nanoTime();
        Waiting.until(() -> condition.getAsBoolean()
                || running.stream().anyMatch(job -> !job.process().isAlive())
                || System.nanoTime() - start > PATIENCE.toNanos());
        assertStillRunning(place);
        assertThat(condition.getAsBoolean())
                .withFailMessage(() -> place + ": waited in vain for\n" + what + "\n" + transcripts())
                .isTrue();
    }

    private void assertStillRunning(String place) {
        assertThat(running)
                .withFailMessage(() -> place + ": a command has ended that should keep running\n" + transcripts())
                .allMatch(job -> job.process().isAlive());
    }

    private String transcripts() {
        return running.stream().map(Job::toString).collect(joining("\n"));
    }

    /** Checks a quotation, at whatever depth the file has it, or makes an edit. */
    private void useFile(Block block, String text) throws IOException {
        Path file = folder.resolve(original.relativize(block.lastLink()));
        String content = Files.readString(file);
        if (block.language().equals("diff")) {
            assertThat(content).as("%s edits %s", block.place(), file).containsOnlyOnce(side(text, "+"));
            // In one step, so that a watcher never sees half a file.
            Path edited =
                    Files.writeString(folder.resolve("edited"), content.replace(side(text, "+"), side(text, "-")));
            Files.move(edited, file, StandardCopyOption.ATOMIC_MOVE);
        } else {
            assertThat(Stream.of(0, 2, 4, 6, 8).map(depth -> text.indent(depth).replaceAll("(?m)^ +$", "")))
                    .withFailMessage("%s quotes what is not in %s", block.place(), block.lastLink())
                    .anyMatch(quotation -> ("\n" + content).contains("\n" + quotation));
        }
    }

    private static String side(String diff, String leftOut) {
        return diff.lines()
                .filter(line -> !line.startsWith(leftOut))
                .map(line -> line.isEmpty() ? "\n" : line.substring(1) + "\n")
                .collect(joining());
    }

    @Override
    public void close() throws IOException {
        running.forEach(Job::kill);
        ports.close();
    }
}

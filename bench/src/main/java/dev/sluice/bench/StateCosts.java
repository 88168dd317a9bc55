package dev.sluice.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What updates, keys, windows and scheduled messages cost on SQLite, with a heap of 256 MB. */
final class StateCosts {
    private static final int KEYS = 10_000;
    private static final int ROUNDS = 3;
    private static final int SECONDS = 3;
    private static final int WINDOW_MILLIS = 20_000;
    private static final int FIRED = 50_000;
    private static final String READING =
            "{\"device\":\"device-NUMBER\",\"celsius\":21.5,\"humidity\":40,\"site\":\"north\"}";

    private final Served server;
    private final Path reading;

    private StateCosts(Served server, Path reading) {
        this.server = server;
        this.reading = reading;
    }

    /** The arguments may name some of the parts: rates, windows and schedules. */
    static void run(List<String> parts) throws IOException, InterruptedException {
        try (Scratch data = Scratch.create();
                Served server = Served.sluice(
                        "env",
                        "SLUICE_JAVA_OPTS=-Xmx256m",
                        Processes.SLUICE,
                        "serve",
                        "bench/state",
                        "--data",
                        data.folder())) {
            StateCosts costs = new StateCosts(server, data.write("reading.json", READING));
            if (parts.isEmpty() || parts.contains("rates")) {
                Figures.heading("Work, over 10,000 keys", "A second", "Beside", "A second", "Ratio");
                costs.compare("A Before function with `update`", "updating", "One with no state", "stateless");
                costs.compare("An After function with a `key`", "keyed", "One with none", "unkeyed");
            }
            if (parts.isEmpty() || parts.contains("windows")) {
                costs.windows();
            }
            if (parts.isEmpty() || parts.contains("schedules")) {
                costs.schedules();
            }
        }
    }

    private void compare(String name, String channel, String otherName, String other)
            throws IOException, InterruptedException {
        List<Double> rates = new ArrayList<>();
        List<Double> otherRates = new ArrayList<>();
        rate(channel, 4 * SECONDS);
        rate(other, 2 * SECONDS);
        while (rates.size() < ROUNDS) {
            rates.add(rate(channel, SECONDS));
            otherRates.add(rate(other, SECONDS));
        }
        double rate = Figures.median(rates, each -> each);
        double otherRate = Figures.median(otherRates, each -> each);
        Figures.row(name, rate, otherName, otherRate, rate / otherRate);
    }

    /** Counts the time until the function of the same name has worked off its backlog. */
    private double rate(String channel, int seconds) throws IOException, InterruptedException {
        double published = Wrk.spread(server, Served.messagesOf(channel), reading, KEYS, seconds)
                        .perSecond()
                * seconds;
        long end = System.nanoTime();
        Awaiting.until("the backlog is gone", () -> backlog(channel) == 0);
        return published / (seconds + (System.nanoTime() - end) / 1e9);
    }

    private double backlog(String function) throws IOException, InterruptedException {
        return server.metric("sluice_function_backlog.function=." + function + "\"");
    }

    private void windows() throws IOException, InterruptedException {
        Figures.heading("Open windows", "Adding a message (µs)", "Closing one (µs)", "Old generation (MB)");
        Wrk.spread(server, Served.messagesOf("open"), reading, KEYS, 2 * SECONDS);
        closeWindows(30_000);
        for (int count : List.of(10_000, 100_000)) {
            openWindows("open", count);
            double adding = microsEach(Served.messagesOf("open"), count);
            if (backlog("open") != count) {
                throw new IllegalStateException(backlog("open") + " windows are open, not " + count);
            }
            Figures.row(count, adding, closeWindows(count), oldGenerationMegabytes());
        }
    }

    private void openWindows(String channel, int count) throws IOException, InterruptedException {
        int lines = 200;
        inParallel(
                count / lines,
                batch -> server.post(
                        "/v1/channels/" + channel + "/batch",
                        IntStream.range(batch * lines, (batch + 1) * lines)
                                .mapToObj(n -> READING.replace("NUMBER", "" + n))
                                .collect(Collectors.joining("\n"))));
    }

    /** Opens them all within one window's time, and gives the microseconds that each takes once that has ended. */
    private double closeWindows(int count) throws IOException, InterruptedException {
        long end = (System.currentTimeMillis() / WINDOW_MILLIS + 2) * WINDOW_MILLIS;
        Thread.sleep(end - WINDOW_MILLIS - System.currentTimeMillis() + 1);
        openWindows("closing", count);
        if (backlog("closing") != count || System.currentTimeMillis() >= end) {
            throw new IllegalStateException("The windows could not all be opened in one window's time");
        }
        Thread.sleep(end - System.currentTimeMillis());
        Awaiting.until("the windows have run", () -> backlog("closing") == 0);
        return (System.currentTimeMillis() - end) * 1e3 / count;
    }

    private void schedules() throws IOException, InterruptedException {
        Figures.heading("Scheduled messages", "Replacing one (µs)", "Publishing one (µs)", "Old generation (MB)");
        Wrk.spread(server, "/fn/schedule?first=NUMBER", reading, KEYS, 2 * SECONDS);
        fire(KEYS);
        int waiting = 0;
        for (int count : List.of(100_000, 1_000_000)) {
            schedule(waiting, count - waiting, "");
            waiting = count;
            Figures.row(count, microsEach("/fn/schedule?first=NUMBER", count), fire(count), oldGenerationMegabytes());
        }
    }

    private void schedule(int first, int count, String time) throws IOException, InterruptedException {
        inParallel(count / 100, call -> server.get("/fn/schedule?count=100&first=" + (first + call * 100) + time));
    }

    /** Has some more come due at one moment, and gives the microseconds that each takes from then. */
    private double fire(int waiting) throws IOException, InterruptedException {
        long due = System.currentTimeMillis() + 8000;
        schedule(waiting, FIRED, "&at=" + due);
        if (server.metric("sluice_scheduled_messages") != waiting + FIRED) {
            throw new IllegalStateException("The messages could not all be scheduled before they were due");
        }
        Awaiting.until("the messages are published", () -> server.metric("sluice_scheduled_messages") == waiting);
        return (System.currentTimeMillis() - due) * 1e3 / FIRED;
    }

    private double microsEach(String path, int keys) throws IOException, InterruptedException {
        List<Wrk> runs = new ArrayList<>();
        while (runs.size() < ROUNDS) {
            runs.add(Wrk.spread(server, path, reading, keys, SECONDS));
        }
        return 1e6 / Figures.median(runs, Wrk::perSecond);
    }

    /** After a full collection. */
    private double oldGenerationMegabytes() throws IOException, InterruptedException {
        Processes.output(
                System.getProperty("java.home") + "/bin/jcmd", server.process().pid(), "GC.run");
        return server.metric("jvm_memory_used_bytes.*Tenured") / 1e6;
    }

    @FunctionalInterface
    private interface Call {
        String make(int number) throws IOException, InterruptedException;
    }

    private static void inParallel(int count, Call call) throws IOException, InterruptedException {
        try (ExecutorService threads = Executors.newFixedThreadPool(48)) {
            for (Future<String> reply : threads.invokeAll(IntStream.range(0, count)
                    .<Callable<String>>mapToObj(n -> () -> call.make(n))
                    .toList())) {
                reply.get();
            }
        } catch (ExecutionException e) {
            throw new IOException(e.getCause());
        }
    }
}

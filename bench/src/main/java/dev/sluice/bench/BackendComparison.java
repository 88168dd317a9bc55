package dev.sluice.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Publishes with no function in the way, so that the backend is what is measured: SQLite, and Redis under one server and three. */
final class BackendComparison {
    private static final String PATH = Served.messagesOf("plain");
    private static final int WARM_UP_SECONDS = 10;
    private static final int ROUNDS = 3;
    private static final int SECONDS = 3;
    private static final int LONE_PUBLISHES = 1000;

    /** What Redis has done so far. Commands include those within scripts. */
    private record Usage(double publishes, double commands, double requests, double cpuSeconds, double bytes) {
        static Usage of(RedisServer redis) throws IOException {
            return new Usage(
                    redis.figure("cmdstat_xadd:calls="),
                    redis.figure("cmdstat_\\S+:calls="),
                    redis.figure("cmdstat_evalsha:calls="),
                    redis.figure("used_cpu_(?:sys|user)_main_thread:"),
                    redis.figure("used_memory:"));
        }

        Usage perPublishSince(Usage before) {
            double count = publishes - before.publishes;
            return new Usage(
                    1,
                    (commands - before.commands) / count,
                    (requests - before.requests) / count,
                    (cpuSeconds - before.cpuSeconds) / count,
                    (bytes - before.bytes) / count);
        }
    }

    private BackendComparison() {}

    static void run() throws IOException, InterruptedException {
        System.out.println(
                "\nMessages of " + Files.size(Orders.FILE) + " bytes. Redis's figures are for each publish.");
        Figures.heading(
                "Backend",
                "Servers",
                "Publishes a second",
                "Redis commands",
                "Of which round trips",
                "Redis CPU (µs)",
                "Redis memory (bytes)");
        for (String durability : List.of("process", "fsync")) {
            try (Scratch data = Scratch.create();
                    Served server = serve("--data", data.folder(), "--durability", durability)) {
                burst(List.of(server), WARM_UP_SECONDS);
                Figures.row(
                        "SQLite, `--durability " + durability + "`", 1, medianRate(List.of(server)), "", "", "", "");
            }
        }
        measureRedis("always", 1);
        measureRedis("everysec", 3);
        measureRedis("everysec", 1);
        measureReplicas();
    }

    /** The replica is there in both cases, so the difference is the waiting for it. */
    private static void measureReplicas() throws IOException, InterruptedException {
        Figures.heading("With a replica", "Publishes a second", "One at a time (ms)");
        for (String query : List.of("", "?replicas=1")) {
            try (RedisServer primary = new RedisServer("everysec");
                    RedisServer replica = new RedisServer("everysec")) {
                replica.command("REPLICAOF 127.0.0.1 " + primary.port());
                Awaiting.until(
                        "the replica is in step",
                        () -> primary.command("INFO replication").contains("state=online"));
                try (Served server = serve("--backend", primary.url() + query)) {
                    burst(List.of(server), WARM_UP_SECONDS);
                    Figures.row(
                            query.isEmpty() ? "Not waiting for it" : "`" + query + "`",
                            medianRate(List.of(server)),
                            1e3 / loneRate(server));
                }
            }
        }
    }

    private static double loneRate(Served server) throws IOException, InterruptedException {
        String order = Orders.small();
        for (int i = 0; i < LONE_PUBLISHES; i++) {
            server.post(PATH, order);
        }
        long start = System.nanoTime();
        for (int i = 0; i < LONE_PUBLISHES; i++) {
            server.post(PATH, order);
        }
        return LONE_PUBLISHES * 1e9 / (System.nanoTime() - start);
    }

    private static Served serve(Object... flags) throws IOException {
        return Served.sluice(Processes.SLUICE, "serve", Served.PROJECT, List.of(flags));
    }

    private static void measureRedis(String fsync, int count) throws IOException, InterruptedException {
        List<Served> servers = new ArrayList<>();
        try (RedisServer redis = new RedisServer(fsync)) {
            while (servers.size() < count) {
                servers.add(serve("--backend", redis.url()));
            }
            burst(servers, WARM_UP_SECONDS * count);
            Usage before = Usage.of(redis);
            double rate = medianRate(servers);
            row(
                    "Redis, `appendfsync " + fsync + "`",
                    count,
                    rate,
                    Usage.of(redis).perPublishSince(before));
            if (count == 1 && fsync.equals("everysec")) {
                measureLonePublisher(redis, servers.getFirst());
            }
        } finally {
            servers.forEach(Served::close);
        }
    }

    /** With nothing to share a batch with, a publish costs Redis the most. */
    private static void measureLonePublisher(RedisServer redis, Served server)
            throws IOException, InterruptedException {
        Usage before = Usage.of(redis);
        double rate = loneRate(server);
        Usage each = Usage.of(redis).perPublishSince(before);
        Figures.row(
                "The same, one publish at a time",
                1,
                rate,
                each.commands(),
                each.requests(),
                each.cpuSeconds() * 1e6,
                "");
    }

    private static void row(String backend, int servers, double rate, Usage each) {
        Figures.row(backend, servers, rate, each.commands(), each.requests(), each.cpuSeconds() * 1e6, each.bytes());
    }

    private static double medianRate(List<Served> servers) throws IOException, InterruptedException {
        List<Double> rates = new ArrayList<>();
        while (rates.size() < ROUNDS) {
            rates.add(burst(servers, SECONDS));
        }
        return Figures.median(rates, rate -> rate);
    }

    /** Loads them all at once, and gives the sum of their rates. */
    private static double burst(List<Served> servers, int seconds) throws IOException, InterruptedException {
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            List<Callable<Wrk>> loads = servers.stream()
                    .<Callable<Wrk>>map(server -> () -> Wrk.run(List.of(), server, PATH, Orders.FILE, seconds))
                    .toList();
            double rate = 0;
            for (Future<Wrk> load : threads.invokeAll(loads)) {
                rate += load.get().perSecond();
            }
            return rate;
        } catch (ExecutionException e) {
            throw new IOException(e.getCause());
        }
    }
}

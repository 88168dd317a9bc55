package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.sluice.bench.Offences.Offence;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Puts each of the {@link Offences} on a server with a small heap, one after another, beside a {@link HealthyPair}. Arguments
 * narrow it to some offences, to {@code thread} or {@code process}, and to {@code x1} or {@code x10} offenders.
 */
final class Abuse {
    private static final Duration PERIOD = Duration.ofSeconds(30);
    private static final Duration WARM_UP = Duration.ofSeconds(20);
    private static final Duration TIME_TO_RECOVER = Duration.ofSeconds(20);
    private static final double TARGET_P99_MILLIS = 100;

    /** On average, as a client that heeds Retry-After. The first attempts all come at once. */
    private static final long NANOS_BETWEEN_ATTEMPTS = 1_000_000_000;

    private static final byte[] LARGE_REPLY = "x".repeat(8_000_000).getBytes(US_ASCII);

    private final Served server;
    private final Path log;
    private final String service;

    private Abuse(Served server, Path log, String service) {
        this.server = server;
        this.log = log;
        this.service = service;
    }

    static void run(List<String> arguments) throws IOException, InterruptedException, ExecutionException {
        HttpServer mock = startMock();
        List<String> misses = new ArrayList<>();
        Figures.heading(
                "Isolation",
                "Offence",
                "Offenders",
                "Lost",
                "p50 (ms)",
                "p99 (ms)",
                "Slowest (ms)",
                "Whole",
                "Offenders got");
        try {
            for (String isolation : chosen(arguments, List.of("thread", "process"))) {
                for (String scale : chosen(arguments, List.of("x1", "x10"))) {
                    misses.addAll(runOnNewServer(isolation, Integer.parseInt(scale.substring(1)), arguments, mock));
                }
            }
        } finally {
            mock.stop(0);
        }
        if (!misses.isEmpty()) {
            throw new IllegalStateException("these missed the target: " + misses);
        }
    }

    private static List<String> chosen(List<String> arguments, List<String> choices) {
        return Collections.disjoint(arguments, choices)
                ? choices
                : choices.stream().filter(arguments::contains).toList();
    }

    private static List<String> runOnNewServer(String isolation, int scale, List<String> arguments, HttpServer mock)
            throws IOException, InterruptedException, ExecutionException {
        String service = "http://127.0.0.1:" + mock.getAddress().getPort();
        Path log = Path.of("bench/target/abuse-" + isolation + "-x" + scale + ".log");
        List<String> misses = new ArrayList<>();
        try (Scratch data = Scratch.create()) {
            ProcessBuilder command = Processes.command(
                            Processes.SLUICE,
                            "serve",
                            "bench/abuse",
                            "--data",
                            data.folder(),
                            "--isolation",
                            isolation,
                            "--sandbox-heap",
                            "256MiB")
                    .redirectError(log.toFile());
            command.environment().merge("SLUICE_JAVA_OPTS", "-Xmx256m", (given, heap) -> given + " " + heap);
            try (Served server = Served.start(command)) {
                Offences offences = new Offences(server, service);
                offences.prepare();
                warmUp(server, offences);
                List<String> names = chosen(
                        arguments, offences.all().stream().map(Offence::name).toList());
                for (Offence offence : offences.all()) {
                    if (names.contains(offence.name())
                            && !new Abuse(server, log, service).withstands(offence, isolation, scale)) {
                        misses.add(offence.name() + " x" + scale + " " + isolation);
                    }
                }
            }
        }
        return misses;
    }

    /** One offender of each kind, so that what is measured is the load and not the loading of classes. */
    private static void warmUp(Served server, Offences offences)
            throws IOException, InterruptedException, ExecutionException {
        beside(server, WARM_UP, offences.all(), 1, new ConcurrentSkipListMap<>());
    }

    private static HealthyPair.Result beside(
            Served server, Duration duration, List<Offence> offences, int count, Map<String, Integer> outcomes)
            throws IOException, InterruptedException, ExecutionException {
        try (ExecutorService offenders = Executors.newVirtualThreadPerTaskExecutor()) {
            try {
                return HealthyPair.run(
                        server,
                        duration,
                        () -> offences.forEach(offence -> IntStream.range(0, count)
                                .forEach(number -> offenders.execute(() -> offend(offence, number, outcomes)))));
            } finally {
                offenders.shutdownNow();
            }
        }
    }

    private boolean withstands(Offence offence, String isolation, int scale)
            throws IOException, InterruptedException, ExecutionException {
        int count = scale * offence.offenders();
        Map<String, Integer> outcomes = new ConcurrentSkipListMap<>();
        HealthyPair.Result pair = beside(server, PERIOD, List.of(offence), count, outcomes);
        String damage = damage();
        double p99 = Figures.percentile(pair.millis(), millis -> millis, 0.99);
        Figures.row(
                isolation,
                offence.name(),
                count,
                pair.lost(),
                Figures.median(pair.millis(), millis -> millis),
                p99,
                Collections.max(pair.millis()),
                damage.isEmpty() ? "yes" : damage,
                outcomes.entrySet().stream()
                        .map(each -> each.getKey() + " × " + each.getValue())
                        .collect(Collectors.joining(", ")));
        return pair.lost() == 0 && p99 < TARGET_P99_MILLIS && damage.isEmpty();
    }

    private static void offend(Offence offence, int number, Map<String, Integer> outcomes) {
        SplittableRandom random = new SplittableRandom(number);
        try (Offences.Offender offender = new Offences.Offender(number)) {
            while (!Thread.currentThread().isInterrupted()) {
                long next =
                        System.nanoTime() + random.nextLong(NANOS_BETWEEN_ATTEMPTS / 2, NANOS_BETWEEN_ATTEMPTS * 3 / 2);
                try {
                    outcomes.merge(offence.attempt().make(offender), 1, Integer::sum);
                } catch (IOException e) {
                    outcomes.merge(Thread.currentThread().isInterrupted() ? "unfinished" : "cut off", 1, Integer::sum);
                }
                LockSupport.parkNanos(next - System.nanoTime());
            }
        }
    }

    /** Empty once the server is healthy, holds nothing for those who have left, and runs the offending functions again. */
    private String damage() throws IOException, InterruptedException {
        long deadline = System.nanoTime() + TIME_TO_RECOVER.toNanos();
        String damage = inspect();
        while (!damage.isEmpty() && System.nanoTime() - deadline < 0) {
            Thread.sleep(200);
            damage = inspect();
        }
        return Files.readString(log).contains("OutOfMemoryError") ? "out of memory" : damage;
    }

    private String inspect() throws InterruptedException {
        try {
            String held = server.get("/metrics")
                    .lines()
                    .filter(line -> line.startsWith("sluice_memory_held_bytes") && !line.endsWith(" 0.0"))
                    .collect(Collectors.joining(" "));
            if (!held.isEmpty()) {
                return held;
            }
            server.get("/readyz");
            server.post("/fn/hold", service + "/slow");
            server.post("/fn/fetch", service + "/large");
            String health = server.get("/healthz");
            return health.contains("\"status\":\"ok\"") && !health.contains("\"function\"") ? "" : health;
        } catch (IOException e) {
            return e.toString();
        }
    }

    private static HttpServer startMock() throws IOException {
        HttpServer mock = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 4096);
        mock.setExecutor(Thread::startVirtualThread);
        mock.createContext("/large", exchange -> reply(exchange, LARGE_REPLY));
        mock.createContext("/slow", exchange -> {
            LockSupport.parkNanos(1_000_000_000);
            reply(exchange, new byte[1]);
        });
        mock.start();
        return mock;
    }

    private static void reply(HttpExchange exchange, byte[] body) throws IOException {
        try (exchange) {
            exchange.sendResponseHeaders(200, body.length);
            // The server copies whatever it is given at once.
            for (int at = 0; at < body.length; at += 1 << 16) {
                exchange.getResponseBody().write(body, at, Math.min(1 << 16, body.length - at));
            }
        }
    }
}

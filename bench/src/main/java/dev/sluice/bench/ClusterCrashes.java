package dev.sluice.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Three servers on one Redis, all under load. One is killed, then Redis is killed and started again, and then it looks
 * for what was lost. A subscriber on another of the servers stays connected throughout.
 */
final class ClusterCrashes {
    /** {@code subscriberSawAll} is whether it got exactly what is stored, in the same order. */
    record Findings(Audit.Findings stored, boolean subscriberSawAll) {}

    private static final int NODES = 3;
    private static final int CLIENTS_EACH = 3;
    private static final long PAUSE_AFTER_REFUSAL_MILLIS = 50;

    private final Audit audit;
    private final int perStage;
    private final Map<Served, Semaphore> acknowledgements = new ConcurrentHashMap<>();
    private final Semaphore refusals = new Semaphore(0);
    private volatile boolean finished;

    private ClusterCrashes(Audit audit, int perStage) {
        this.audit = audit;
        this.perStage = perStage;
    }

    static void run() throws IOException, InterruptedException {
        Findings found = measure(2000);
        Audit.print("Killed", "A server, then Redis", found.stored());
        if (!found.subscriberSawAll()) {
            throw new IllegalStateException("The subscriber did not get exactly what is stored");
        }
        System.out.println("\nThe subscriber got every stored message once, in order, on one connection.");
    }

    /** Each living server acknowledges {@code perStage} messages before, between and after the two kills. */
    static Findings measure(int perStage) throws IOException, InterruptedException {
        List<Served> nodes = new ArrayList<>();
        try (Audit audit = new Audit();
                RedisServer redis = new RedisServer("always")) {
            try {
                while (nodes.size() < NODES) {
                    nodes.add(audit.start("--backend", redis.url()));
                }
                return new ClusterCrashes(audit, perStage).loadAndKill(nodes, redis);
            } finally {
                nodes.forEach(Served::close);
            }
        }
    }

    private Findings loadAndKill(List<Served> nodes, RedisServer redis) throws IOException, InterruptedException {
        List<Served> survivors = nodes.subList(1, NODES);
        BlockingQueue<String> received = subscribe(survivors.getFirst());
        List<Thread> clients = new ArrayList<>();
        for (Served node : nodes) {
            acknowledgements.put(node, new Semaphore(0));
            for (int i = 0; i < CLIENTS_EACH; i++) {
                clients.add(Thread.ofPlatform().start(() -> publishTo(node)));
            }
        }
        try {
            awaitStage(nodes);
            nodes.getFirst().close();
            awaitStage(survivors);
            redis.kill();
            refusals.drainPermits();
            acquire(refusals, 5 * NODES * CLIENTS_EACH);
            redis.restart();
            awaitStage(survivors);
        } finally {
            finished = true;
        }
        for (Thread client : clients) {
            client.join();
        }
        Audit.Findings stored = audit.findings(survivors.getLast());
        boolean sawAll = true;
        for (JsonNode entry : Audit.history(survivors.getLast(), "in")) {
            sawAll = sawAll && entry.path("timetoken").asText().equals(received.poll(1, TimeUnit.MINUTES));
        }
        return new Findings(stored, sawAll && received.isEmpty());
    }

    /** The timetokens of the events that come. */
    private static BlockingQueue<String> subscribe(Served node) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(node.url() + "/v1/channels/in/events?after=1"))
                .build();
        Stream<String> lines =
                Served.HTTP.send(request, HttpResponse.BodyHandlers.ofLines()).body();
        BlockingQueue<String> timetokens = new LinkedBlockingQueue<>();
        Thread.ofPlatform().daemon().start(() -> {
            try (lines) {
                lines.filter(line -> line.startsWith("id: "))
                        .forEach(line -> timetokens.add(line.substring("id: ".length())));
            } catch (UncheckedIOException cutOff) {
                // If that was too early, timetokens are missing.
            }
        });
        return timetokens;
    }

    private void publishTo(Served node) {
        Semaphore acknowledged = Objects.requireNonNull(acknowledgements.get(node));
        try {
            while (!finished && node.process().isAlive()) {
                try {
                    audit.publish(node);
                    acknowledged.release();
                } catch (IOException refused) {
                    refusals.release();
                    Thread.sleep(PAUSE_AFTER_REFUSAL_MILLIS);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void awaitStage(List<Served> nodes) throws IOException, InterruptedException {
        acknowledgements.values().forEach(Semaphore::drainPermits);
        for (Served node : nodes) {
            acquire(Objects.requireNonNull(acknowledgements.get(node)), perStage);
        }
    }

    private static void acquire(Semaphore answers, int count) throws IOException, InterruptedException {
        if (!answers.tryAcquire(count, 2, TimeUnit.MINUTES)) {
            throw new IOException("A server stopped answering as it should");
        }
    }
}

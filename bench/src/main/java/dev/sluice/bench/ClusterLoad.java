package dev.sluice.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Publishers on every node of a cluster that go on through any failure, and a subscriber on each that must stay connected. */
final class ClusterLoad implements AutoCloseable {
    private static final int CLIENTS_EACH = 3;
    private static final long PAUSE_MILLIS = 10;
    private static final long PAUSE_AFTER_REFUSAL_MILLIS = 50;

    private final Audit audit;
    private final List<Thread> clients = new ArrayList<>();
    private final Map<Served, BlockingQueue<String>> received = new HashMap<>();
    private final Map<Served, AtomicLong> acknowledged = new HashMap<>();

    /** When the last publish that each node acknowledged was sent, by {@link System#nanoTime}. */
    private final Map<Served, Long> lastServed = new ConcurrentHashMap<>();

    private final AtomicLong refusals = new AtomicLong();
    private volatile boolean finished;

    ClusterLoad(Audit audit, List<Served> nodes) throws IOException, InterruptedException {
        this.audit = audit;
        for (Served node : nodes) {
            received.put(node, subscribe(node));
            AtomicLong count = new AtomicLong();
            acknowledged.put(node, count);
            for (int i = 0; i < CLIENTS_EACH; i++) {
                clients.add(Thread.ofPlatform().start(() -> publishTo(node, count)));
            }
        }
    }

    /** The timetokens of the events that come. A gap shows as one that history does not have. */
    private static BlockingQueue<String> subscribe(Served node) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(node.url() + "/v1/channels/in/events?after=1"))
                .build();
        Stream<String> lines =
                Served.HTTP.send(request, HttpResponse.BodyHandlers.ofLines()).body();
        BlockingQueue<String> timetokens = new LinkedBlockingQueue<>();
        Thread.ofPlatform().daemon().start(() -> {
            try (lines) {
                lines.filter(line -> line.matches("(id|event): .*"))
                        .forEach(line -> timetokens.add(line.substring(line.indexOf(' ') + 1)));
            } catch (UncheckedIOException cutOff) {
                // If that was too early, timetokens are missing.
            }
        });
        return timetokens;
    }

    private void publishTo(Served node, AtomicLong count) {
        try {
            while (!finished && node.process().isAlive()) {
                try {
                    long sent = System.nanoTime();
                    audit.publish(node);
                    lastServed.put(node, sent);
                    count.incrementAndGet();
                    Thread.sleep(PAUSE_MILLIS);
                } catch (IOException refused) {
                    refusals.incrementAndGet();
                    Thread.sleep(PAUSE_AFTER_REFUSAL_MILLIS);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Until each node that is alive has acknowledged so many more. */
    void awaitAcknowledgements(int count) throws IOException, InterruptedException {
        Map<Served, Long> wanted = new HashMap<>();
        acknowledged.forEach((node, sofar) -> wanted.put(node, sofar.get() + count));
        Awaiting.until(
                "the nodes acknowledge",
                () -> wanted.entrySet().stream()
                        .allMatch(each -> !each.getKey().process().isAlive()
                                || Objects.requireNonNull(acknowledged.get(each.getKey()))
                                                .get()
                                        >= each.getValue()));
    }

    void awaitRefusals(int count) throws IOException, InterruptedException {
        long wanted = refusals.get() + count;
        Awaiting.until("the nodes refuse", () -> refusals.get() >= wanted);
    }

    /** Until every node has acknowledged a publish that was sent after that moment. */
    void awaitServiceSince(long nanoTime) throws IOException, InterruptedException {
        Awaiting.until("service is back", () -> lastServed.values().stream().allMatch(sent -> sent - nanoTime > 0));
    }

    /** Whether the subscriber on each node that is alive has got exactly what is stored, in the same order. */
    boolean subscribersSawAll(Served reader) throws IOException, InterruptedException {
        List<String> stored = new ArrayList<>();
        Audit.forEachEntry(
                reader, "in", entry -> stored.add(entry.path("timetoken").asText()));
        for (Map.Entry<Served, BlockingQueue<String>> each : received.entrySet()) {
            if (!each.getKey().process().isAlive()) {
                continue;
            }
            for (String timetoken : stored) {
                if (!timetoken.equals(each.getValue().poll(1, TimeUnit.MINUTES))) {
                    return false;
                }
            }
            if (!each.getValue().isEmpty()) {
                return false;
            }
        }
        return true;
    }

    /** Stops the publishers. */
    @Override
    public void close() {
        finished = true;
        try {
            for (Thread client : clients) {
                client.join();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}

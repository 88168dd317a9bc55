package dev.sluice.bench;

import java.io.IOException;
import java.util.BitSet;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Kills Sluice and Mosquitto in turn while messages flow through both, and then looks for what was lost.
 *
 * <p>Mosquitto acknowledges a message before it saves it, so killing it can lose one that Sluice never saw. A message
 * therefore counts as accepted once the broker has also answered a later ping, by when it has saved. The publisher never
 * sends a number twice. A sink cannot know when its broker has saved, so that one is a second, which gets SIGTERM instead.
 */
final class MqttKills {
    private static final String QUICK_START = "-XX:TieredStopAtLevel=1 -Dpolyglot.engine.Compilation=false";
    private static final int BURST = 20;

    /** Mosquitto writes out all its queues each time, so they are kept short. */
    private static final int AHEAD = 300;

    private final MosquittoServer broker;
    private final MosquittoServer destination;
    private final MqttRoute.Arrivals arrivals = new MqttRoute.Arrivals();
    private final BitSet accepted = new BitSet();
    private final AtomicInteger received = new AtomicInteger();
    private volatile boolean publishing = true;
    private volatile boolean receiving = true;

    private MqttKills(MosquittoServer broker, MosquittoServer destination) {
        this.broker = broker;
        this.destination = destination;
    }

    /** Each of the three is ended that many times. */
    static void run(int kills) throws Exception {
        try (MosquittoServer broker = new MosquittoServer(true);
                MosquittoServer destination = new MosquittoServer(true);
                MqttRoute route = new MqttRoute(broker, destination)) {
            broker.start();
            destination.start();
            new MqttKills(broker, destination).measure(route, kills);
        }
    }

    private void measure(MqttRoute route, int kills) throws Exception {
        new MqttPeer(destination, "audit").subscribe(MqttRoute.OUT).close();
        Thread.ofPlatform().daemon().start(this::receive);
        FutureTask<Void> publisher = new FutureTask<>(this::publish);
        Random random = new Random(1);
        for (int kill = 0; kill < kills; kill++) {
            try (Served server = route.start(QUICK_START)) {
                if (kill == 0) {
                    route.awaitSubscription(server);
                    Thread.ofPlatform().daemon().start(publisher);
                }
                awaitArrivals(100 + random.nextInt(300));
                broker.kill();
                broker.start();
                awaitArrivals(100 + random.nextInt(300));
                destination.stop();
                destination.start();
                awaitArrivals(100 + random.nextInt(300));
            }
        }
        publishing = false;
        publisher.get();
        try (Served _ = route.start(QUICK_START);
                MqttPeer last = new MqttPeer(broker, "")) {
            // Order is kept, so whatever is to come comes before this.
            int end = accepted.length() + 1_000_000;
            last.isTaken(MqttRoute.IN, MqttRoute.reading(end));
            await(() -> arrivals.has(end));
            receiving = false;
        }
        int lost = arrivals.missingOf(accepted);
        Figures.heading("Kills of Sluice", "Of Mosquitto", "Accepted", "Lost", "Duplicates", "Out of order");
        Figures.row(kills, kills, (double) accepted.cardinality(), lost, arrivals.duplicates(), arrivals.outOfOrder());
        if (lost > 0) {
            throw new IOException("Messages were lost");
        }
    }

    private void awaitArrivals(int more) throws IOException, InterruptedException {
        int enough = received.get() + more;
        await(() -> received.get() >= enough);
    }

    private static void await(BooleanSupplier condition) throws IOException, InterruptedException {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(2);
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() > deadline) {
                throw new IOException("Messages have stopped arriving");
            }
            Thread.sleep(1);
        }
    }

    private @Nullable Void publish() throws InterruptedException {
        int next = 1;
        while (publishing) {
            try (MqttPeer peer = new MqttPeer(broker, "")) {
                while (publishing) {
                    if (arrivals.missingOf(accepted) > AHEAD) {
                        Thread.sleep(5);
                        continue;
                    }
                    int first = next;
                    while (next < first + BURST) {
                        peer.publish(MqttRoute.IN, MqttRoute.reading(next++));
                    }
                    // Mosquitto counts this as a change to be saved, but not a message that it could send on at once.
                    peer.publishRetained("save", "now");
                    peer.settle();
                    accepted.set(first, next);
                }
            } catch (IOException killed) {
                Thread.sleep(10);
            }
        }
        return null;
    }

    private void receive() {
        while (receiving) {
            try (MqttPeer peer = new MqttPeer(destination, "audit")) {
                while (receiving) {
                    arrivals.add(peer.receive());
                    received.incrementAndGet();
                }
            } catch (IOException killed) {
                LockSupport.parkNanos(2_000_000);
            }
        }
    }
}

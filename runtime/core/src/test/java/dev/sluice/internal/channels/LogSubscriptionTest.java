package dev.sluice.internal.channels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Json;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.testing.Stores;
import dev.sluice.testing.TestClock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Whatever the order of appends, pauses and turns of the executor, a subscriber gets each message once and in order. */
class LogSubscriptionTest {
    private static final Json LARGE = Json.trusted('"' + "x".repeat(1 << 20) + '"');

    private static final class Scene implements Subscriber {
        final Backend backend = BackendAddress.parse("memory:").open(Stores.settings(new TestClock()));
        final MessageLog log = backend.messages();
        final MemoryAccount memory;
        final Hub hub;
        final Queue<Runnable> tasks = new ArrayDeque<>();
        final List<Long> sent = new ArrayList<>();
        final List<Long> received = new ArrayList<>();
        final List<Ending> endings = new ArrayList<>();
        final Random random;
        boolean mayPause = true;
        CompletableFuture<Void> pause = CompletableFuture.allOf();
        int large;
        int gaps;

        Scene(long seed) {
            random = new Random(seed);
            // The smaller has room for one large message at a time.
            memory = new MemoryAccount(random.nextBoolean() ? 14 << 20 : 100 << 20);
            hub = new Hub(log, memory);
        }

        void append(int count) {
            for (int i = 0; i < count; i++) {
                String channel = List.of("a.x", "a.y", "other").get(random.nextInt(3));
                Json body = count < 20 && large++ < 40 ? LARGE : Json.NULL;
                long timetoken = Stores.append(
                                backend,
                                new StoredMessage(StoredMessage.Kind.MESSAGE, channel, body, null, null, true),
                                Duration.ofDays(1))
                        .join();
                if (!channel.equals("other")) {
                    sent.add(timetoken);
                }
            }
        }

        LogSubscription subscribe(long end) {
            pause = CompletableFuture.allOf();
            return hub.subscribe(
                    received.isEmpty() ? 0 : received.getLast(),
                    new LogSubscription.Terms(
                            ChannelSet.of("a.*", "a.x"),
                            end,
                            memory.newHolder(MemoryAccount.Use.WRITES),
                            tasks::add,
                            this));
        }

        void resume() {
            pause.complete(null);
        }

        void runTasks(int most) {
            for (int i = 0; i < most && !tasks.isEmpty(); i++) {
                tasks.remove().run();
            }
        }

        @Override
        public CompletableFuture<?> deliver(List<Delivery> deliveries) {
            assertThat(pause).as("delivered to while paused").isDone();
            deliveries.forEach(delivery -> received.add(delivery.entry().timetoken()));
            pause = mayPause && random.nextInt(3) == 0 ? new CompletableFuture<>() : pause;
            return pause;
        }

        @Override
        public void missed(long cursor) {
            gaps++;
        }

        @Override
        public void ended(Ending reason) {
            endings.add(reason);
        }
    }

    @Property(seed = "1", tries = 200)
    void aLiveOneMissesNothingEvenWhenItIsCutOffAndComesBack(@ForAll long seed) {
        Scene scene = new Scene(seed);
        scene.append(scene.random.nextInt(1500));
        LogSubscription subscription = scene.subscribe(LogSubscription.NO_END);
        for (int step = 0; step < 40 || !scene.pause.isDone() || !scene.tasks.isEmpty(); step++) {
            switch (scene.random.nextInt(3)) {
                case 0 -> scene.append(step < 40 ? scene.random.nextInt(60) : 0);
                case 1 -> scene.runTasks(scene.random.nextInt(4));
                default -> scene.resume();
            }
            if (scene.endings.remove(Subscriber.Ending.TOO_SLOW)) {
                subscription = scene.subscribe(LogSubscription.NO_END);
            }
        }

        assertThat(scene.endings).isEmpty();
        assertThat(scene.received).isEqualTo(scene.sent);
        subscription.close();
        assertThat(scene.memory.held()).isZero();
    }

    @Property(seed = "2", tries = 100)
    void oneWithAnEndGetsAllUpToItAndNothingAfter(@ForAll long seed) {
        Scene scene = new Scene(seed);
        scene.append(scene.random.nextInt(1500));
        List<Long> due = List.copyOf(scene.sent);
        scene.subscribe(scene.log.mark().join());
        for (int step = 0; step < 300 && scene.endings.isEmpty(); step++) {
            scene.append(20);
            scene.runTasks(2);
            scene.resume();
        }

        assertThat(scene.endings).containsExactly(Subscriber.Ending.COMPLETE);
        assertThat(scene.received).isEqualTo(due);
        assertThat(scene.memory.held()).isZero();
    }

    @Test
    void eachLossWhileCatchingUpIsReported() {
        Scene scene = new Scene(1);
        scene.mayPause = false;
        StoredMessage signal = new StoredMessage(StoredMessage.Kind.SIGNAL, "a.x", LARGE, null, null, false);
        Runnable flood = () -> IntStream.range(0, 70)
                .forEach(_ ->
                        Stores.append(scene.backend, signal, Duration.ofDays(1)).join());
        scene.received.add(scene.log.mark().join());
        flood.run();
        scene.subscribe(LogSubscription.NO_END);
        flood.run();

        // The first page was read before the second flood.
        scene.runTasks(100);

        assertThat(scene.gaps).isEqualTo(2);
    }
}

package dev.sluice.internal.concurrent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Futures;
import dev.sluice.testing.Waiting;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class LifecycleTest {
    @Test
    void aResourceThatFailsToCloseDoesNotKeepTheEarlierOnesOpen() {
        List<String> closed = new ArrayList<>();
        Resources resources = new Resources();
        resources.onClose(() -> closed.add("store"));
        resources.onClose(() -> {
            throw new IllegalStateException("expected by this test");
        });
        resources.onClose(() -> closed.add("port"));

        resources.close();

        assertThat(closed).containsExactly("port", "store");
    }

    @Test
    void aLoopOutlivesARoundThatFailsAndIsGoneOnceClosed() {
        AtomicInteger rounds = new AtomicInteger();
        CompletableFuture<Thread> thread = new CompletableFuture<>();
        try (Loop _ = new Loop("test", () -> {
                    if (rounds.incrementAndGet() == 1) {
                        throw new OutOfMemoryError("expected by this test");
                    }
                    thread.complete(Thread.currentThread());
                    return Long.MAX_VALUE;
                })
                .start()) {
            Futures.await(thread);
        }

        assertThat(thread.join().isAlive()).isFalse();
    }

    @Test
    void aLoopThatKeepsFailingIsNamedUntilItRecovers() {
        AtomicBoolean broken = new AtomicBoolean(true);
        try (Loop loop = new Loop("ailing", () -> {
                    if (broken.get()) {
                        throw new StackOverflowError("expected by this test");
                    }
                    return Long.MAX_VALUE;
                })
                .start()) {
            Waiting.until(() -> {
                loop.wake();
                return Loop.failing().contains("ailing");
            });
            broken.set(false);
            Waiting.until(() -> !Loop.failing().contains("ailing"));
        }
    }
}

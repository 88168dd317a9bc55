package dev.sluice.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.memory.MemoryAccount.Use;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MemoryAccountTest {
    private static final int CAPACITY = 60 << 20;

    @Property(seed = "1", tries = 200)
    void whateverIsAskedForItNeverFillsAndGivesEverythingBack(@ForAll long seed) {
        Random random = new Random(seed);
        MemoryAccount account = new MemoryAccount(CAPACITY);
        List<MemoryAccount.Holder> holders = random.ints(30, 0, Use.values().length)
                .mapToObj(use -> account.newHolder(List.of(Use.values()).get(use)))
                .toList();
        List<CompletableFuture<MemoryAccount.Reservation>> asked = new ArrayList<>();

        for (int step = 0; step < 300; step++) {
            if (asked.isEmpty() || random.nextInt(3) > 0) {
                asked.add(holders.get(random.nextInt(holders.size()))
                        .reserve(1 + random.nextInt(1 << random.nextInt(24))));
            } else {
                giveUp(asked.remove(random.nextInt(asked.size())));
            }
            assertThat(account.held())
                    .isLessThan(CAPACITY)
                    .isEqualTo(asked.stream()
                            .filter(Future::isDone)
                            .mapToLong(granted -> granted.resultNow().bytes())
                            .sum());
            assertThat(Use.values()).allMatch(use -> account.held(use) <= CAPACITY / 2);
        }
        asked.forEach(MemoryAccountTest::giveUp);

        assertThat(account.held()).isZero();
        assertThat(Use.values()).noneMatch(account::hasWaiters);
    }

    private static void giveUp(CompletableFuture<MemoryAccount.Reservation> reservation) {
        if (!reservation.cancel(false)) {
            reservation.resultNow().close();
        }
    }

    @Test
    void whoeverHoldsTheMostIsRefusedFirst() {
        MemoryAccount account = new MemoryAccount(CAPACITY);
        MemoryAccount.Holder greedy = account.newHolder(Use.CALLS);
        MemoryAccount.Reservation hoard = greedy.charge(0);
        while (hoard.tryGrow(1 << 20)) {}

        assertThat(hoard.bytes()).isEqualTo(CAPACITY / 3);
        assertThat(account.newHolder(Use.CALLS).tryReserve(1 << 20)).isNotNull();
        CompletableFuture<MemoryAccount.Reservation> more = greedy.reserve(1 << 20);
        assertThat(more).isNotDone();
        hoard.close();
        assertThat(more).isCompleted();
    }
}

package dev.sluice.internal.outbound;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.outbound.HostWindow.Ticket;
import java.util.Collections;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Bursts against simulated services, in simulated time. */
class HostWindowTest {
    private static final long TIMEOUT = SECONDS.toNanos(8);
    private static final int MAX = 128;

    private record Flight(Ticket ticket, long sentAt, long latency) {
        long endsAt() {
            return sentAt + Math.min(latency, TIMEOUT);
        }
    }

    private record Outcome(int timeouts, long seconds, int widest) {}

    private long now;
    private final HostWindow window = new HostWindow(MAX, () -> now);

    @ParameterizedTest
    @CsvSource({"3000, 55", "5000, 200", "7500, 300"})
    void aSlowServiceThatTakesAnyNumberGetsThemAllInTime(long millis, long withinSeconds) {
        Outcome outcome = burst(1000, () -> MILLISECONDS.toNanos(millis));
        assertThat(outcome.timeouts()).isZero();
        assertThat(outcome.seconds()).isLessThanOrEqualTo(withinSeconds);
    }

    @Test
    void aFastServiceSoonHasEveryConnection() {
        burst(100, () -> MILLISECONDS.toNanos(10));
        assertThat(window.size()).isEqualTo(MAX);
        assertThat(NANOSECONDS.toMillis(now)).isLessThanOrEqualTo(50);
    }

    @ParameterizedTest
    @CsvSource({"1,20", "1,500", "1,1900", "2,1000", "2,3000", "4,3000", "4,3500", "5,2000", "10,3000", "40,3000"})
    void aServiceThatQueuesIsKeptBusyButNotSwamped(int workers, long millis) {
        Outcome outcome = burst(5000, queueing(workers, () -> MILLISECONDS.toNanos(millis)));
        assertThat(outcome.timeouts()).isZero();
        assertThat(outcome.seconds()).isLessThanOrEqualTo(5000 * millis / workers / 1000 * 5 / 4);
    }

    @ParameterizedTest
    @CsvSource({"2,1000", "8,2000", "1000,3000"})
    void unevenTimesCauseNoTimeouts(int workers, long millis) {
        Random random = new Random(4);
        LongSupplier work = () -> MILLISECONDS.toNanos(random.nextLong(millis / 2, millis * 3 / 2));
        Outcome outcome = burst(5000, queueing(workers, work));
        assertThat(outcome.timeouts()).isZero();
        assertThat(outcome.widest()).isGreaterThanOrEqualTo(Math.min(workers, MAX));
    }

    @Test
    void backsOffFromAServiceThatSlowsDown() {
        LongSupplier work = () -> MILLISECONDS.toNanos(Math.min(2000, 100 + NANOSECONDS.toSeconds(now) * 10));
        assertThat(burst(5000, queueing(4, work)).timeouts()).isZero();
    }

    @Test
    void oneQuickReplyDoesNotKeepASlowServiceNarrow() {
        AtomicInteger sent = new AtomicInteger();
        Outcome outcome = burst(3000, () -> sent.getAndIncrement() == 0 ? 1 : SECONDS.toNanos(3));
        assertThat(outcome.timeouts()).isZero();
        assertThat(outcome.widest()).isEqualTo(MAX);
    }

    @Test
    void aFewCallsThatHangDoNotCloseTheWindow() {
        Random random = new Random(4);
        Outcome outcome = burst(20_000, () -> random.nextInt(100) == 0 ? 2 * TIMEOUT : MILLISECONDS.toNanos(100));
        assertThat(outcome.seconds()).isLessThan(60);
    }

    @Test
    void aHostThatNeverAnswersDoesNotHoldABacklog() {
        assertThat(burst(1000, () -> 2 * TIMEOUT).seconds()).isLessThan(120);
    }

    @Test
    void aHostThatComesBackStartsSmall() {
        burst(1000, () -> 2 * TIMEOUT);
        burst(1, () -> 1);
        assertThat(window.size()).isEqualTo(HostWindow.INITIAL);
    }

    @Test
    void aTrickleDoesNotWidenTheWindowForALaterBurst() {
        LongSupplier service = queueing(1, () -> SECONDS.toNanos(1));
        for (int i = 0; i < 199; i++) {
            burst(1, service);
        }
        assertThat(burst(200, service).timeouts()).isZero();
    }

    /** The latency of a service that works on a few calls at a time, those that were given up too. */
    private LongSupplier queueing(int workers, LongSupplier work) {
        PriorityQueue<Long> freeAt = new PriorityQueue<>(Collections.nCopies(workers, 0L));
        return () -> {
            long done = Math.max(now, freeAt.remove()) + work.getAsLong();
            freeAt.add(done);
            return done - now;
        };
    }

    private Outcome burst(int calls, LongSupplier latency) {
        PriorityQueue<Flight> flights = new PriorityQueue<>(Comparator.comparingLong(Flight::endsAt));
        long start = now;
        int sent = 0;
        int timeouts = 0;
        int widest = 0;
        while (sent < calls || !flights.isEmpty()) {
            for (; sent < calls && window.hasRoom(); sent++) {
                flights.add(new Flight(window.begin(), now, latency.getAsLong()));
            }
            widest = Math.max(widest, flights.size());
            Flight flight = flights.remove();
            now = flight.endsAt();
            if (flight.latency() < TIMEOUT) {
                window.answered(flight.ticket(), flight.latency(), TIMEOUT);
            } else {
                window.unanswered(flight.ticket());
                timeouts++;
            }
        }
        return new Outcome(timeouts, NANOSECONDS.toSeconds(now - start), widest);
    }
}

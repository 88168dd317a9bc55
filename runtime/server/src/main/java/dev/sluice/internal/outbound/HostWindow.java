package dev.sluice.internal.outbound;

import static java.util.concurrent.TimeUnit.MINUTES;

import java.util.function.LongSupplier;

/**
 * Finds out how many calls at once a host can answer in time. It is not safe for several threads.
 *
 * <p>It works in rounds: the size is held until as many calls as that have been sent under it and answered. At worst a
 * host queues its calls, so that twice as many take twice as long. The window grows by what would be safe even then, as
 * long as latency stays near the least seen, and shrinks at once when latency nears the timeout.
 */
final class HostWindow {
    static final int INITIAL = 4;

    /** The part of the timeout that a call should stay within. */
    private static final double TARGET = 0.8;

    /** A mean latency is low up to this many times the least. */
    private static final double NEAR_LEAST = 2.5;

    /** A mean latency under this part of the timeout is low whatever the least, and allows a large step. */
    private static final double NEGLIGIBLE = 1.0 / 32;

    /** A call that had to wait for another takes about twice the least latency, or more. */
    private static final double QUEUED = 1.9;

    /** After so many rounds with no answer, holding the rest back is of no help to the host. */
    private static final int SILENT_ROUNDS = 3;

    /** How long the least latency, or a sign of overload, is believed. */
    private static final long MEMORY_NANOS = MINUTES.toNanos(1);

    /** A call under way, and the round that it was sent in. */
    record Ticket(long round) {}

    private static final class Round {
        final long number;
        boolean filled;
        int replies;
        double totalLatency;
        double worstLatency;

        Round(long number) {
            this.number = number;
        }
    }

    private final int max;
    private final LongSupplier nanoTime;

    private int size = INITIAL;
    private int underWay;
    private Round round = new Round(0);
    private long correctedInRound;
    private int silentRounds;
    private double least = Double.POSITIVE_INFINITY;
    private long lowAt;
    private long cautiousUntil;

    HostWindow(int max, LongSupplier nanoTime) {
        this.max = max;
        this.nanoTime = nanoTime;
        lowAt = nanoTime.getAsLong();
        cautiousUntil = lowAt;
    }

    int size() {
        return size;
    }

    boolean hasRoom() {
        return underWay < size;
    }

    Ticket begin() {
        underWay++;
        round.filled |= !hasRoom();
        return new Ticket(round.number);
    }

    /** The call ended in a way that says nothing about the host's speed. */
    void withdrawn() {
        underWay--;
    }

    void answered(Ticket ticket, long latencyNanos, long timeoutNanos) {
        underWay--;
        double latency = Math.max(1, latencyNanos);
        least = Math.min(least, latency);
        if (silentRounds == SILENT_ROUNDS) {
            correct(INITIAL);
        } else if (latency > TARGET * timeoutNanos && latency >= QUEUED * least && isNews(ticket)) {
            correct(size * 3 / 4);
        } else if (ticket.round == round.number && round.filled) {
            // Only a window that has been full has been put to the test.
            round.totalLatency += latency;
            round.worstLatency = Math.max(round.worstLatency, latency);
            if (++round.replies == size) {
                startRound(nextSize(timeoutNanos));
            }
        }
        silentRounds = 0;
    }

    /** The call timed out, or got no reply for another reason. */
    void unanswered(Ticket ticket) {
        underWay--;
        if (isNews(ticket)) {
            silentRounds = Math.min(SILENT_ROUNDS, silentRounds + 1);
            correct(silentRounds < SILENT_ROUNDS ? size / 2 : size * 4);
        }
    }

    private int nextSize(long timeout) {
        long now = nanoTime.getAsLong();
        double mean = round.totalLatency / round.replies;
        double worst = round.worstLatency;
        boolean negligible = mean <= NEGLIGIBLE * timeout;
        if (negligible || mean <= NEAR_LEAST * least) {
            lowAt = now;
            if (worst + mean <= TARGET * timeout) {
                return size * (negligible ? 8 : 2);
            }
            // The host is too slow to show that twice as many are safe, so a few more can only be tried.
            boolean promising = worst + least < timeout || worst < QUEUED * least;
            return promising && now - cautiousUntil >= 0 ? size + Math.max(1, size / 4) : size;
        } else if (size < max && now - lowAt > MEMORY_NANOS) {
            // Either calls are queueing, or the host has become slower. One call on its own will tell.
            least = Double.POSITIVE_INFINITY;
            return 1;
        }
        return size;
    }

    /** Trouble with a call that was sent before the last correction has been allowed for. */
    private boolean isNews(Ticket ticket) {
        return ticket.round >= correctedInRound;
    }

    private void correct(int wanted) {
        startRound(wanted);
        correctedInRound = round.number;
        cautiousUntil = nanoTime.getAsLong() + MEMORY_NANOS;
    }

    private void startRound(int wanted) {
        size = Math.clamp(wanted, 1, max);
        round = new Round(round.number + 1);
    }
}

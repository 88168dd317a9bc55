package dev.sluice.internal.outbound;

import static java.util.concurrent.TimeUnit.MINUTES;

import dev.sluice.internal.pipeline.Network.Terms;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.SequencedMap;
import java.util.SequencedSet;
import java.util.concurrent.CountDownLatch;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Decides which calls may use each origin's connections, and queues the rest. Any thread may call it. */
final class HostTurns {
    static final int MAX_RESTING = 1024;

    /** What was learned of a host that has had no call for this long may no longer hold. */
    private static final long FORGET_NANOS = MINUTES.toNanos(1);

    enum Priority {
        /** Someone is waiting for the function, so these go first. */
        URGENT,
        PATIENT,
        /** Patient, and also held to the host's window. */
        ADAPTIVE;

        static Priority of(Terms terms) {
            if (terms.waits() == null) {
                return URGENT;
            }
            return terms.adaptive() ? ADAPTIVE : PATIENT;
        }
    }

    private record Resting(HostWindow window, long since) {}

    private final int perHost;
    private final LongSupplier nanoTime;

    // Guarded by this, as is all in them.
    private final Map<String, Line> busy = new HashMap<>();
    private final SequencedMap<String, Resting> resting = new LinkedHashMap<>();
    private long arrivals;

    HostTurns(int perHost, LongSupplier nanoTime) {
        this.perHost = perHost;
        this.nanoTime = nanoTime;
    }

    /** A place in the origin's line, which must be closed whether or not its turn has come. */
    synchronized Turn join(String origin, Priority priority) {
        Line line = busy.computeIfAbsent(origin, _ -> new Line(origin, recall(origin)));
        Turn turn = new Turn(line, priority, arrivals++);
        line.queue(priority).add(turn);
        line.advance();
        return turn;
    }

    synchronized int hostsKnown() {
        return busy.size() + resting.size();
    }

    private HostWindow recall(String origin) {
        Resting known = resting.remove(origin);
        return known != null && nanoTime.getAsLong() - known.since < FORGET_NANOS
                ? known.window
                : new HostWindow(perHost, nanoTime);
    }

    private void rest(Line line) {
        busy.remove(line.origin);
        resting.putLast(line.origin, new Resting(line.window, nanoTime.getAsLong()));
        if (resting.size() > MAX_RESTING) {
            resting.pollFirstEntry();
        }
    }

    private final class Line {
        private final String origin;
        private final HostWindow window;
        private final SequencedSet<Turn> urgent = new LinkedHashSet<>();
        private final SequencedSet<Turn> patient = new LinkedHashSet<>();
        private final SequencedSet<Turn> adaptive = new LinkedHashSet<>();
        private int underWay;

        Line(String origin, HostWindow window) {
            this.origin = origin;
            this.window = window;
        }

        SequencedSet<Turn> queue(Priority priority) {
            return switch (priority) {
                case URGENT -> urgent;
                case PATIENT -> patient;
                case ADAPTIVE -> adaptive;
            };
        }

        void advance() {
            while (underWay < perHost) {
                SequencedSet<Turn> queue = nextQueue();
                if (queue.isEmpty()) {
                    break;
                }
                Turn turn = queue.removeFirst();
                underWay++;
                turn.ticket = turn.priority == Priority.ADAPTIVE ? window.begin() : null;
                turn.come.countDown();
            }
            if (underWay == 0) {
                rest(this);
            }
        }

        private SequencedSet<Turn> nextQueue() {
            if (!urgent.isEmpty()) {
                return urgent;
            } else if (adaptive.isEmpty() || !window.hasRoom()) {
                return patient;
            }
            return patient.isEmpty() || adaptive.getFirst().arrival < patient.getFirst().arrival ? adaptive : patient;
        }
    }

    final class Turn implements AutoCloseable {
        private final Line line;
        private final Priority priority;
        private final long arrival;
        private final CountDownLatch come = new CountDownLatch(1);
        private HostWindow.@Nullable Ticket ticket;
        private boolean over;

        private Turn(Line line, Priority priority, long arrival) {
            this.line = line;
            this.priority = priority;
            this.arrival = arrival;
        }

        boolean hasCome() {
            return come.getCount() == 0;
        }

        void await() throws InterruptedException {
            come.await();
        }

        void answered(long latencyNanos, long timeoutNanos) {
            end((window, sent) -> window.answered(sent, latencyNanos, timeoutNanos));
        }

        void unanswered() {
            end(HostWindow::unanswered);
        }

        @Override
        public void close() {
            end((window, _) -> window.withdrawn());
        }

        private void end(BiConsumer<HostWindow, HostWindow.Ticket> outcome) {
            synchronized (HostTurns.this) {
                if (over) {
                    return;
                }
                over = true;
                if (!line.queue(priority).remove(this)) {
                    line.underWay--;
                    if (ticket != null) {
                        outcome.accept(line.window, ticket);
                    }
                    line.advance();
                }
            }
        }
    }
}

package dev.sluice.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A publisher on a fixed schedule, through a Before function, and its subscriber. */
final class HealthyPair {
    private static final int PER_SECOND = 100;
    private static final Pattern NUMBER = Pattern.compile("\"number\":(\\d+)");

    /**
     * What became of the messages.
     *
     * @param millis of each that arrived in its place, from when it was due to be published
     */
    record Result(int sent, List<Double> millis) {
        int lost() {
            return sent - millis.size();
        }
    }

    private HealthyPair() {}

    /** {@code onStart} runs once both are connected. */
    static Result run(Served server, Duration duration, Runnable onStart)
            throws IOException, InterruptedException, ExecutionException {
        int count = (int) (PER_SECOND * duration.toSeconds());
        try (Listener subscriber = Listener.open(server, "healthy");
                RawClient publisher = new RawClient(server, true)) {
            onStart.run();
            long start = System.nanoTime();
            FutureTask<List<Double>> arrivals = new FutureTask<>(() -> receive(subscriber, start, count));
            Thread.ofPlatform().daemon().start(arrivals);
            for (int number = 0; number < count; number++) {
                while (System.nanoTime() - due(start, number) < 0) {
                    LockSupport.parkNanos(due(start, number) - System.nanoTime());
                }
                publisher
                        .post(Served.messagesOf("healthy"), "{\"number\":" + number + "}")
                        .readReply();
            }
            return new Result(count, arrivals.get());
        }
    }

    private static List<Double> receive(Listener subscriber, long start, int count) {
        List<Double> millis = new ArrayList<>();
        try {
            for (int last = -1; last < count - 1; ) {
                Matcher found = NUMBER.matcher(subscriber.next());
                int number = found.find() ? Integer.parseInt(found.group(1)) : -1;
                if (number <= last) {
                    throw new IllegalStateException("message " + number + " came after " + last);
                }
                last = number;
                millis.add((System.nanoTime() - due(start, number)) / 1e6);
            }
        } catch (IOException e) {
            System.err.println("The healthy subscriber stopped: " + e.getMessage());
        }
        return millis;
    }

    private static long due(long start, int number) {
        return start + number * 1_000_000_000L / PER_SECOND;
    }
}

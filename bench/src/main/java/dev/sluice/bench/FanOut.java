package dev.sluice.bench;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What idle subscribers cost in memory, and how fast one channel reaches many, by server-sent events and by long polls. The arguments
 * are the numbers of idle subscribers, of busy ones, and of messages.
 */
final class FanOut {
    private static final List<Integer> PUBLISHERS = List.of(1, 10);

    private static final String TEXT = "x".repeat(80);

    /** One subscriber. */
    interface Receiver extends Closeable {
        /** Text that begins with the next message. */
        String nextMessage() throws IOException;
    }

    private enum Protocol {
        EVENTS,
        POLLS
    }

    private FanOut() {}

    static void run(List<String> arguments) throws IOException, InterruptedException, ExecutionException {
        int idle = argument(arguments, 0, 10_000);
        int busy = argument(arguments, 1, 1000);
        int messages = argument(arguments, 2, 1000);
        try (Scratch data = Scratch.create();
                Served server = Served.sluice(Processes.SLUICE, "serve", Served.PROJECT, "--data", data.folder())) {
            // A small round first, so that loading classes is not charged to the idle subscribers.
            deliver(server, Protocol.EVENTS, "first", 2, 1, 10);
            long before = Processes.status(server.process(), "VmRSS");
            List<Receiver> listeners = new ArrayList<>();
            for (int i = 0; i < idle; i++) {
                listeners.add(Listener.open(server, "idle." + i));
            }
            double extra = (Processes.status(server.process(), "VmRSS") - before) * 1024 / 1e6;
            close(listeners);
            Figures.heading("Idle subscribers", "Extra resident memory (MB)");
            Figures.row(idle, extra);

            Figures.heading("By", "Subscribers", "Publishers", "Messages", "Publishes/s", "Deliveries/s");
            for (Protocol protocol : Protocol.values()) {
                deliver(server, protocol, "warm", busy, 1, messages);
                for (int publishers : PUBLISHERS) {
                    int each = Math.max(1, messages / publishers);
                    double perSecond =
                            publishers * each / deliver(server, protocol, "timed" + publishers, busy, publishers, each);
                    Figures.row(
                            protocol == Protocol.EVENTS ? "Server-sent events" : "Long polls",
                            busy,
                            publishers,
                            publishers * each,
                            perSecond,
                            busy * perSecond);
                }
            }
        }
    }

    /** The seconds from the first publish until every subscriber has every message. Fails if one is lost. */
    private static double deliver(
            Served server, Protocol protocol, String channel, int subscribers, int publishers, int each)
            throws IOException, InterruptedException, ExecutionException {
        List<Receiver> listeners = new ArrayList<>();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            List<Future<?>> work = new ArrayList<>();
            for (int i = 0; i < subscribers; i++) {
                Receiver listener =
                        protocol == Protocol.EVENTS ? Listener.open(server, channel) : new Poller(server, channel);
                listeners.add(listener);
                work.add(threads.submit(() -> read(listener, publishers, each)));
            }
            long start = System.nanoTime();
            for (int p = 0; p < publishers; p++) {
                String opening = "[" + p + ",";
                String batch = IntStream.range(0, each)
                        .mapToObj(n -> opening + n + ",\"" + TEXT + "\"]")
                        .collect(Collectors.joining("\n"));
                work.add(threads.submit(() -> server.post("/v1/channels/" + channel + "/batch", batch)));
            }
            for (Future<?> task : work) {
                task.get();
            }
            return (System.nanoTime() - start) / 1e9;
        } finally {
            close(listeners);
        }
    }

    /** A message begins with its publisher's digit and its number among that publisher's. */
    private static int read(Receiver listener, int publishers, int each) throws IOException {
        int[] next = new int[publishers];
        for (int received = 0; received < publishers * each; received++) {
            String line = listener.nextMessage();
            if (!line.startsWith("," + next[line.charAt(1) - '0']++ + ",", 2)) {
                throw new IOException("a message was lost or out of order before " + line);
            }
        }
        return publishers * each;
    }

    private static void close(List<Receiver> listeners) throws IOException {
        for (Receiver listener : listeners) {
            listener.close();
        }
    }

    private static int argument(List<String> arguments, int index, int byDefault) {
        return index < arguments.size() ? Integer.parseInt(arguments.get(index)) : byDefault;
    }
}

package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What idle subscribers cost in memory, and how fast one channel reaches many, over server-sent events. The arguments
 * are the numbers of idle subscribers, of busy ones, and of messages.
 */
final class FanOut {
    private static final int SILENCE_MILLIS = 30_000;
    private static final String NUMBER = "\"message\":{\"n\":";
    private static final String MESSAGE = "{\"n\":%d,\"text\":\"" + "x".repeat(80) + "\"}";

    private FanOut() {}

    private record Listener(Socket socket, BufferedReader lines) {}

    static void run(List<String> arguments) throws IOException, InterruptedException, ExecutionException {
        int idle = argument(arguments, 0, 10_000);
        int busy = argument(arguments, 1, 1000);
        int messages = argument(arguments, 2, 2000);
        try (Scratch data = Scratch.create();
                Served server = Served.sluice(Processes.SLUICE, "serve", Served.PROJECT, "--data", data.folder())) {
            // A small round first, so that loading classes is not charged to the idle subscribers.
            deliver(server, "first", 2, 10);
            long before = Processes.status(server.process(), "VmRSS");
            List<Listener> listeners = new ArrayList<>();
            for (int i = 0; i < idle; i++) {
                listeners.add(listen(server, "idle." + i));
            }
            double extra = (Processes.status(server.process(), "VmRSS") - before) * 1024 / 1e6;
            close(listeners);
            Figures.heading("Idle subscribers", "Extra resident memory (MB)");
            Figures.row(idle, extra);

            deliver(server, "warm", busy, Math.max(1, messages / 4));
            double seconds = deliver(server, "timed", busy, messages);
            Figures.heading("Subscribers", "Messages", "Publishes/s", "Deliveries/s");
            Figures.row(busy, messages, messages / seconds, (double) busy * messages / seconds);
        }
    }

    /** The seconds from the first publish until every subscriber has every message. Fails if one is lost. */
    private static double deliver(Served server, String channel, int subscribers, int messages)
            throws IOException, InterruptedException, ExecutionException {
        List<Listener> listeners = new ArrayList<>();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            List<Future<?>> readers = new ArrayList<>();
            for (int i = 0; i < subscribers; i++) {
                Listener listener = listen(server, channel);
                listeners.add(listener);
                readers.add(threads.submit(() -> read(listener, messages)));
            }
            String batch =
                    IntStream.range(0, messages).mapToObj(MESSAGE::formatted).collect(Collectors.joining("\n"));
            long start = System.nanoTime();
            server.post("/v1/channels/" + channel + "/batch", batch);
            for (Future<?> reader : readers) {
                reader.get();
            }
            return (System.nanoTime() - start) / 1e9;
        } finally {
            close(listeners);
        }
    }

    private static int read(Listener listener, int messages) throws IOException {
        for (int next = 0; next < messages; ) {
            String line = listener.lines().readLine();
            if (line == null || (line.startsWith("data: ") && !line.contains(NUMBER + next++ + ","))) {
                throw new IOException("a message was lost or out of order; what came was " + line);
            }
        }
        return messages;
    }

    /** Events are never split between chunks, so the lines that frame the chunks can simply be passed over. */
    private static Listener listen(Served server, String channel) throws IOException {
        URI url = URI.create(server.url());
        Socket socket = new Socket(url.getHost(), url.getPort());
        socket.setSoTimeout(SILENCE_MILLIS);
        String request = "GET /v1/channels/" + channel + "/events HTTP/1.1\r\nHost: localhost\r\n\r\n";
        socket.getOutputStream().write(request.getBytes(US_ASCII));
        BufferedReader lines = new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII));
        String status = lines.readLine();
        if (!"HTTP/1.1 200 OK".equals(status)) {
            throw new IOException("subscribing gave " + status);
        }
        return new Listener(socket, lines);
    }

    private static void close(List<Listener> listeners) throws IOException {
        for (Listener listener : listeners) {
            listener.socket().close();
        }
    }

    private static int argument(List<String> arguments, int index, int byDefault) {
        return index < arguments.size() ? Integer.parseInt(arguments.get(index)) : byDefault;
    }
}

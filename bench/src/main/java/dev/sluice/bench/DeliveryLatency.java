package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;

/**
 * From publish to delivery over server-sent events, at a fixed rate. Each message is timed from when it was due, so a
 * stall cannot hide itself. It uses plain sockets, since an HTTP client would take more CPU than the server does.
 */
final class DeliveryLatency {
    private static final int PER_SECOND = 5000;
    private static final int CONNECTIONS = 64;
    private static final int WARM_UP_SECONDS = 20;
    private static final int SECONDS = 15;
    private static final String DUE = "\"due\":\"";

    private DeliveryLatency() {}

    static void run() throws IOException, InterruptedException, ExecutionException {
        Figures.heading("Publish to delivery, 5,000 a second", "p50 (ms)", "p99 (ms)", "p99.9 (ms)");
        try (Scratch data = Scratch.create();
                Served server = Served.sluice(Processes.SLUICE, "serve", Served.PROJECT, "--data", data.folder())) {
            for (String channel : List.of("plain", "before")) {
                Wrk.run(List.of(), server, Served.messagesOf(channel), Orders.FILE, WARM_UP_SECONDS / 2);
                measure(server, channel, WARM_UP_SECONDS / 2);
                List<Double> millis =
                        Arrays.stream(measure(server, channel, SECONDS)).boxed().toList();
                Figures.row(
                        channel.equals("plain") ? "No function" : "Through a Before function",
                        Figures.median(millis, Double::doubleValue),
                        Figures.percentile(millis, Double::doubleValue, 0.99),
                        Figures.percentile(millis, Double::doubleValue, 0.999));
            }
        }
    }

    private static double[] measure(Served server, String channel, int seconds)
            throws IOException, InterruptedException, ExecutionException {
        List<Socket> publishers = new ArrayList<>();
        try (ExecutorService reader = Executors.newSingleThreadExecutor();
                Listener listener = Listener.open(server, channel)) {
            for (int i = 0; i < CONNECTIONS; i++) {
                publishers.add(server.connect());
            }
            java.util.concurrent.Future<double[]> millis = reader.submit(() -> receive(listener, PER_SECOND * seconds));
            send(publishers, channel, PER_SECOND * seconds);
            return millis.get();
        } finally {
            for (Socket socket : publishers) {
                socket.close();
            }
        }
    }

    /** Replies are thrown away unread. A message that was refused is never delivered, which fails the run. */
    private static void send(List<Socket> publishers, String channel, int count) throws IOException {
        String members = Orders.small().substring(1);
        byte[] replies = new byte[4096];
        long start = System.nanoTime();
        for (int i = 0; i < count; i++) {
            long due = start + i * 1_000_000_000L / PER_SECOND;
            String body = "{" + DUE + due + "\"," + members;
            byte[] request = ("POST " + Served.messagesOf(channel) + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
                            + body.length() + "\r\n\r\n" + body)
                    .getBytes(US_ASCII);
            Socket socket = publishers.get(i % publishers.size());
            if (socket.getInputStream().available() > replies.length / 2) {
                var _ = socket.getInputStream().read(replies);
            }
            while (System.nanoTime() - due < 0) {
                LockSupport.parkNanos(due - System.nanoTime());
            }
            socket.getOutputStream().write(request);
        }
    }

    private static double[] receive(Listener listener, int count) throws IOException {
        double[] millis = new double[count];
        for (int i = 0; i < count; i++) {
            String event = listener.next();
            int at = event.indexOf(DUE) + DUE.length();
            millis[i] = (System.nanoTime() - Long.parseLong(event, at, event.indexOf('"', at), 10)) / 1e6;
        }
        return millis;
    }
}

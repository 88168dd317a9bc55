package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;

/**
 * From publish to delivery over server-sent events, at a fixed rate. Each message is timed from when it was due, so a
 * stall cannot hide itself. It uses plain sockets, since an HTTP client would take more CPU than the server does.
 */
final class DeliveryLatency {
    private static final int PER_SECOND = 5000;
    private static final int CONNECTIONS = 64;
    private static final int WARM_UP_SECONDS = 20;
    private static final int SECONDS = 5;
    private static final int ROUNDS = 5;
    private static final String DUE = "\"due\":\"";

    /** {@code sendingP99} is how late this program was in sending, which shows when the whole machine has stalled. */
    private record Round(double p50, double p99, double sendingP99) {}

    private DeliveryLatency() {}

    static void run() throws IOException, InterruptedException, ExecutionException {
        Figures.heading(
                "Publish to delivery, 5,000 a second",
                "p50 (ms)",
                "p99 (ms)",
                "p99 of the worst round",
                "p99 of its sender's own delay");
        try (Scratch data = Scratch.create();
                Served server = Served.sluice(Processes.SLUICE, "serve", Served.PROJECT, "--data", data.folder())) {
            for (String channel : List.of("plain", "before")) {
                Wrk.run(List.of(), server, Served.messagesOf(channel), Orders.FILE, WARM_UP_SECONDS / 2);
                measure(server, channel, WARM_UP_SECONDS / 2);
                List<Round> rounds = new ArrayList<>();
                for (int round = 0; round < ROUNDS; round++) {
                    rounds.add(measure(server, channel, SECONDS));
                }
                Round worst = Collections.max(rounds, Comparator.comparingDouble(Round::p99));
                Figures.row(
                        channel.equals("plain") ? "No function" : "Through a Before function",
                        Figures.median(rounds, Round::p50),
                        Figures.median(rounds, Round::p99),
                        worst.p99(),
                        worst.sendingP99());
            }
        }
    }

    private static Round measure(Served server, String channel, int seconds)
            throws IOException, InterruptedException, ExecutionException {
        List<Socket> publishers = new ArrayList<>();
        try (ExecutorService reader = Executors.newSingleThreadExecutor();
                Listener listener = Listener.open(server, channel)) {
            for (int i = 0; i < CONNECTIONS; i++) {
                publishers.add(server.connect());
            }
            Future<double[]> millis = reader.submit(() -> receive(listener, PER_SECOND * seconds));
            double[] late = send(publishers, channel, PER_SECOND * seconds);
            return new Round(percentile(millis.get(), 0.5), percentile(millis.get(), 0.99), percentile(late, 0.99));
        } finally {
            for (Socket socket : publishers) {
                socket.close();
            }
        }
    }

    /** Replies are thrown away unread. A message that was refused is never delivered, which fails the run. */
    private static double[] send(List<Socket> publishers, String channel, int count) throws IOException {
        String members = Orders.small().substring(1);
        double[] millisLate = new double[count];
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
            millisLate[i] = (System.nanoTime() - due) / 1e6;
            socket.getOutputStream().write(request);
        }
        return millisLate;
    }

    private static double percentile(double[] millis, double fraction) {
        return Figures.percentile(Arrays.stream(millis).boxed().toList(), Double::doubleValue, fraction);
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

package dev.sluice.bench;

import java.io.IOException;
import java.util.BitSet;

/** Lets a sink fall far behind while its broker is down, kills the server, and has it catch up on a small heap. */
final class MqttBacklog {
    private static final String HEAP = "-Xmx256m";

    /** How far the publisher may be ahead of the store. Mosquitto reuses packet ids in a queue of over 65,535. */
    private static final int AHEAD = 20_000;

    private MqttBacklog() {}

    static void run(int messages) throws IOException, InterruptedException {
        try (MosquittoServer from = new MosquittoServer(false);
                MosquittoServer to = new MosquittoServer(false);
                MqttRoute route = new MqttRoute(from, to)) {
            from.start();
            try (Served server = route.start(HEAP)) {
                route.awaitSubscription(server);
                fill(from, server, messages);
            }
            // Or it would send again what was stored in the moment before the kill.
            from.kill();
            to.start();
            try (MqttPeer subscriber = new MqttPeer(to, "").subscribe(MqttRoute.OUT);
                    Served server = route.start(HEAP)) {
                catchUp(subscriber, server, messages);
            }
        }
    }

    private static void fill(MosquittoServer from, Served server, int messages)
            throws IOException, InterruptedException {
        try (MqttPeer publisher = new MqttPeer(from, "")) {
            for (int number = 1; number < messages; number++) {
                publisher.publish(MqttRoute.IN, MqttRoute.reading(number));
                if (number % (AHEAD / 2) == 0) {
                    awaitStored(server, number - AHEAD / 2);
                }
            }
            publisher.settle();
        }
        awaitStored(server, messages - 1);
    }

    private static void awaitStored(Served server, int number) throws IOException, InterruptedException {
        for (int tries = 0; MqttRoute.lastStored(server) < number; tries++) {
            if (tries == 1200) {
                throw new IOException("The reading " + number + " was not stored");
            }
            Thread.sleep(50);
        }
    }

    private static void catchUp(MqttPeer subscriber, Served server, int messages) throws IOException {
        MqttRoute.Arrivals arrivals = new MqttRoute.Arrivals();
        arrivals.add(subscriber.receive());
        long began = System.nanoTime();
        while (!arrivals.has(messages - 1)) {
            arrivals.add(subscriber.receive());
        }
        double seconds = (System.nanoTime() - began) / 1e9;
        BitSet sent = new BitSet();
        sent.set(0, messages);
        int lost = arrivals.missingOf(sent);
        Figures.heading("Behind", "Lost", "Duplicates", "Out of order", "Seconds", "A second", "Peak resident MB");
        Figures.row(
                (double) messages,
                lost,
                arrivals.duplicates(),
                arrivals.outOfOrder(),
                seconds,
                messages / seconds,
                Processes.status(server.process(), "VmHWM") / 1024);
        if (lost > 0 || arrivals.outOfOrder() > 0) {
            throw new IOException("Messages were lost, or out of order");
        }
    }
}

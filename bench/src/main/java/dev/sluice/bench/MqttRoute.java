package dev.sluice.bench;

import java.io.IOException;
import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A project that takes numbered readings from one broker, passes each through a function, and sends it to another. */
final class MqttRoute implements AutoCloseable {
    static final String IN = "plant/boiler";
    static final String OUT = "site1/#";

    /** What has arrived at the far end. */
    static final class Arrivals {
        private final BitSet seen = new BitSet();
        private int duplicates;
        private int outOfOrder;

        synchronized void add(String payload) {
            if (!payload.endsWith(",\"fahrenheit\":212}")) {
                throw new IllegalStateException("The function has not changed " + payload);
            }
            int number = Integer.parseInt(payload, payload.indexOf(':') + 1, payload.indexOf(','), 10);
            if (seen.get(number)) {
                duplicates++;
            } else if (number < seen.length()) {
                outOfOrder++;
            }
            seen.set(number);
        }

        synchronized boolean has(int number) {
            return seen.get(number);
        }

        synchronized int missingOf(BitSet sent) {
            BitSet missing = (BitSet) sent.clone();
            missing.andNot(seen);
            return missing.cardinality();
        }

        synchronized int duplicates() {
            return duplicates;
        }

        /** How many arrived for the first time after a later one. */
        synchronized int outOfOrder() {
            return outOfOrder;
        }
    }

    private final Scratch project = Scratch.create();
    private final MosquittoServer from;

    MqttRoute(MosquittoServer from, MosquittoServer to) throws IOException {
        this.from = from;
        project.write("sluice.yaml", """
                functions:
                  convert: { file: convert.js, trigger: before-publish, channel: readings.* }
                sources:
                  plant: { url: "%s", topic: "plant/#", channel: "readings.{topic}" }
                sinks:
                  uplink: { url: "%s", channel: readings.*, topic: "site1/{channel}" }
                """.formatted(from.url(), to.url()));
        project.write("convert.js", """
                export default (request) => {
                  request.message.fahrenheit = request.message.celsius * 1.8 + 32;
                  return request.ok();
                };
                """);
    }

    static String reading(int number) {
        return "{\"n\":" + number + ",\"device\":\"boiler-7\",\"at\":\"2026-01-01T00:00:00Z\",\"celsius\":100}";
    }

    Served start(String javaOptions) throws IOException {
        return Served.sluice("env", "SLUICE_JAVA_OPTS=" + javaOptions, Processes.SLUICE, "serve", project.folder());
    }

    /** Returns once the source has subscribed, having published the reading 0. */
    void awaitSubscription(Served server) throws IOException, InterruptedException {
        try (MqttPeer publisher = new MqttPeer(from, "")) {
            while (!publisher.isTaken(IN, reading(0))) {
                if (!server.process().isAlive()) {
                    throw new IOException("The server has ended");
                }
                Thread.sleep(50);
            }
        }
    }

    /** The number of the last reading in the store, or -1. */
    static int lastStored(Served server) throws IOException, InterruptedException {
        Matcher number = Pattern.compile("\"n\":(\\d+)")
                .matcher(server.get(Served.messagesOf("readings.plant.boiler") + "?reverse=true&limit=1"));
        return number.find() ? Integer.parseInt(number.group(1)) : -1;
    }

    @Override
    public void close() throws IOException {
        project.close();
    }
}

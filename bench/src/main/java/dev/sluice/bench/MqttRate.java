package dev.sluice.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Compares MQTT in, a function and MQTT out with the same publisher and subscriber on the broker alone. */
final class MqttRate {
    private record Run(double rate, double brokerMicros, double sluiceMicros) {}

    private static final int ROUNDS = 3;

    /** How far the publisher may be ahead of the subscriber, so that no queue grows. */
    private static final int AHEAD = 5000;

    private static final String END = MqttRoute.reading(0);

    private final MosquittoServer broker;
    private final Process brokerProcess;

    private MqttRate(MosquittoServer broker) throws IOException, InterruptedException {
        this.broker = broker;
        brokerProcess = broker.start();
    }

    static void run(int seconds) throws Exception {
        List<Run> alone = new ArrayList<>();
        List<Run> routed = new ArrayList<>();
        try (MosquittoServer broker = new MosquittoServer(false);
                MqttRoute route = new MqttRoute(broker, broker)) {
            MqttRate rate = new MqttRate(broker);
            try (MqttPeer far = new MqttPeer(broker, "").subscribe(MqttRoute.OUT);
                    MqttPeer near = new MqttPeer(broker, "").subscribe("alone/#");
                    Served server = route.start("")) {
                route.awaitSubscription(server);
                far.receive();
                rate.measure("alone/boiler", near, null, 1);
                rate.measure(MqttRoute.IN, far, server.process(), 3 * seconds);
                for (int round = 0; round < ROUNDS; round++) {
                    alone.add(rate.measure("alone/boiler", near, null, seconds));
                    routed.add(rate.measure(MqttRoute.IN, far, server.process(), seconds));
                }
            }
        }
        Figures.heading("At QoS 1", "Messages a second", "Of the first", "Mosquitto's CPU, µs each", "Sluice's");
        print("Mosquitto alone", alone, alone);
        print("Through Sluice and a function", routed, alone);
    }

    private static void print(String name, List<Run> runs, List<Run> alone) {
        double rate = Figures.median(runs, Run::rate);
        Figures.row(
                name,
                rate,
                rate / Figures.median(alone, Run::rate),
                Figures.median(runs, Run::brokerMicros),
                Figures.median(runs, Run::sluiceMicros));
    }

    /** The time is until the last message has arrived. */
    private Run measure(String topic, MqttPeer subscriber, @Nullable Process sluice, int seconds)
            throws IOException, InterruptedException, ExecutionException {
        double brokerBefore = Processes.cpuSeconds(brokerProcess);
        double sluiceBefore = sluice == null ? 0 : Processes.cpuSeconds(sluice);
        long began = System.nanoTime();
        Semaphore room = new Semaphore(AHEAD);
        FutureTask<Integer> publishing = new FutureTask<>(() -> publish(topic, room, began + seconds * 1_000_000_000L));
        Thread.ofPlatform().daemon().start(publishing);
        int count = 0;
        for (String payload; !(payload = subscriber.receive()).startsWith("{\"n\":0,"); room.release()) {
            if (!payload.startsWith("{\"n\":" + ++count + ",") || payload.contains("fahrenheit") != (sluice != null)) {
                throw new IOException("Expected the reading " + count + ", and not " + payload);
            }
        }
        if (count != publishing.get()) {
            throw new IOException(count + " of " + publishing.get() + " arrived");
        }
        return new Run(
                count * 1e9 / (System.nanoTime() - began),
                (Processes.cpuSeconds(brokerProcess) - brokerBefore) * 1e6 / count,
                sluice == null ? 0 : (Processes.cpuSeconds(sluice) - sluiceBefore) * 1e6 / count);
    }

    private int publish(String topic, Semaphore room, long deadline) throws IOException, InterruptedException {
        int count = 0;
        try (MqttPeer publisher = new MqttPeer(broker, "")) {
            while (System.nanoTime() < deadline && room.tryAcquire(100, 1, TimeUnit.MINUTES)) {
                for (int i = 0; i < 100; i++) {
                    publisher.publish(topic, MqttRoute.reading(++count));
                }
            }
            publisher.publish(topic, END);
            publisher.settle();
        }
        return count;
    }
}

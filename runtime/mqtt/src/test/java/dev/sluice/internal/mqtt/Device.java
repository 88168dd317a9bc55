package dev.sluice.internal.mqtt;

import static dev.sluice.testing.Futures.await;

import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.mqtt.MqttClient;
import io.vertx.mqtt.MqttClientOptions;
import io.vertx.mqtt.messages.MqttPublishMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;

/** Another client of the broker, whose calls return once the broker has answered. */
final class Device implements AutoCloseable {
    private static final Vertx VERTX =
            Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setUseDaemonThread(true));

    private final MqttClient client;
    private final BlockingQueue<MqttPublishMessage> received = new LinkedBlockingQueue<>();
    private volatile CompletableFuture<Object> answered = new CompletableFuture<>();

    Device(Mosquitto broker) {
        this(broker, null);
    }

    /** With a {@code clientId}, its session lasts. */
    Device(Mosquitto broker, String clientId) {
        MqttClientOptions options = new MqttClientOptions()
                .setClientId(clientId)
                .setCleanSession(clientId == null)
                .setMaxMessageSize(4 << 20);
        options.setVersion(5);
        options.setSessionExpireInterval(clientId == null ? 0 : 3600L);
        client = MqttClient.create(VERTX, options)
                .publishHandler(received::add)
                .publishCompletionHandler(id -> answered.complete(id))
                .subscribeCompletionHandler(answer -> answered.complete(answer))
                .pingResponseHandler(_ -> answered.complete(0));
        await(client.connect(broker.port(), "127.0.0.1").toCompletionStage().toCompletableFuture());
    }

    private Device ask(Runnable request) {
        answered = new CompletableFuture<>();
        request.run();
        await(answered);
        return this;
    }

    Device subscribe(String filter) {
        return ask(() -> client.subscribe(filter, 1));
    }

    Device publish(String topic, String payload) {
        return publish(topic, payload, false, MqttProperties.NO_PROPERTIES);
    }

    Device retain(String topic, String payload) {
        return publish(topic, payload, true, MqttProperties.NO_PROPERTIES);
    }

    Device publish(String topic, String payload, boolean retain, MqttProperties properties) {
        return ask(
                () -> client.publish(topic, Buffer.buffer(payload), MqttQoS.AT_LEAST_ONCE, false, retain, properties));
    }

    Device publishAtMostOnce(String topic, String payload) {
        client.publish(topic, Buffer.buffer(payload), MqttQoS.AT_MOST_ONCE, false, false);
        return this;
    }

    /** Returns once a {@link Mosquitto#DURABLE} broker has saved what it has acknowledged. */
    Device awaitSaved() {
        return ask(client::ping).ask(client::ping);
    }

    MqttPublishMessage next() throws InterruptedException {
        return received.take();
    }

    /** Each as its topic, a space and its payload. */
    List<String> next(int count) throws InterruptedException {
        List<String> messages = new ArrayList<>();
        while (messages.size() < count) {
            MqttPublishMessage message = next();
            messages.add(message.topicName() + " " + message.payload());
        }
        return messages;
    }

    @Override
    public void close() {
        await(client.disconnect().toCompletionStage().toCompletableFuture());
    }
}

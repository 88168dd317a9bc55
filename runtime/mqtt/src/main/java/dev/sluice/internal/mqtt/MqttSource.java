package dev.sluice.internal.mqtt;

import dev.sluice.internal.connector.ConnectorContext;
import dev.sluice.internal.connector.Intake;
import dev.sluice.internal.connector.SourceClient;
import dev.sluice.internal.connector.SourceRecord;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.vertx.mqtt.MqttClientOptions;
import io.vertx.mqtt.messages.MqttConnAckMessage;
import io.vertx.mqtt.messages.MqttPublishMessage;
import java.util.ArrayDeque;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Takes messages from a persistent session, and acknowledges each once the intake is done with it. MQTT wants
 * acknowledgements in the order of arrival, whatever the topics, so a source is one lane.
 *
 * <p>When a connection is lost, the messages under way go on to be stored, since the broker may have lost them too. If it
 * does send them again they are recognised, and only acknowledged.
 */
final class MqttSource implements SourceClient, MqttLink.Listener {
    private record Delivery(MqttPublishMessage message, CompletableFuture<Void> done) {}

    private static final String LANE = "session";

    /**
     * How many messages an MQTT 5 broker may send ahead of their acknowledgements. They take no memory here while the
     * source is paused, and brokers do not count them against the queue that they drop from.
     */
    private static final int RECEIVE_MAXIMUM = Integer.getInteger("rm", 16_384);

    private final ConnectorContext context;
    private final Intake intake;
    private final MqttLink link;
    private final MqttSubscriber subscriber;
    private final Queue<Delivery> unacknowledged = new ArrayDeque<>();

    /** What lost connections left unacknowledged, by packet id. */
    private final Map<Integer, Delivery> expectedAgain = new HashMap<>();

    private final AtomicBoolean acknowledgingSoon = new AtomicBoolean();
    private @Nullable MqttConnection connection;
    private boolean awaitsRoom;

    private MqttSource(
            MqttBroker broker,
            String clientId,
            MqttSubscription subscription,
            ConnectorContext context,
            Intake intake) {
        this.context = context;
        this.intake = intake;
        MqttClientOptions session = new MqttClientOptions()
                .setClientId(clientId)
                .setCleanSession(false)
                .setAutoAck(false);
        session.setSessionExpireInterval(subscription.sessionExpiry().toSeconds());
        session.setReceiveMaximum(RECEIVE_MAXIMUM);
        link = new MqttLink(broker, session, context, this);
        subscriber = new MqttSubscriber(subscription, clientId + "@" + broker, intake, link::execute);
    }

    static MqttSource start(
            MqttBroker broker,
            String clientId,
            MqttSubscription subscription,
            ConnectorContext context,
            Intake intake) {
        MqttSource source = new MqttSource(broker, clientId, subscription, context, intake);
        source.link.start();
        return source;
    }

    @Override
    public void started(MqttConnection started, MqttConnAckMessage answer) {
        connection = started;
        if (!answer.isSessionPresent()) {
            expectedAgain.clear();
        }
        started.client().publishHandler(message -> {
            if (started.isOpen()) {
                received(started, message);
            }
        });
        subscriber.subscribe(started, answer.isSessionPresent(), context::connected);
    }

    private void received(MqttConnection from, MqttPublishMessage message) {
        CompletableFuture<Void> done = take(message);
        if (message.qosLevel() != MqttQoS.AT_MOST_ONCE) {
            unacknowledged.add(new Delivery(message, done));
            var _ = done.whenComplete((_, _) -> acknowledgeSoon());
        }
        if (!intake.hasRoom()) {
            from.pause();
            if (!awaitsRoom) {
                awaitsRoom = true;
                var _ = intake.whenRoom().thenRun(() -> link.execute(this::resume));
            }
        }
    }

    private CompletableFuture<Void> take(MqttPublishMessage message) {
        if (message.isDup()) {
            Delivery first = expectedAgain.remove(message.messageId());
            // A broker that went back to an older snapshot may have given the id to another message.
            if (first != null
                    && first.message().topicName().equals(message.topicName())
                    && first.message().payload().equals(message.payload())) {
                return first.done();
            }
        } else if (message.qosLevel() != MqttQoS.AT_MOST_ONCE) {
            // Repeats come before anything new.
            expectedAgain.clear();
        }
        return subscriber.skips(message) ? CompletableFuture.completedFuture(null) : intake.accept(record(message));
    }

    private static SourceRecord record(MqttPublishMessage message) {
        Map<String, String> headers = new LinkedHashMap<>();
        Map<String, Object> details = new LinkedHashMap<>();
        if (message.isRetain()) {
            details.put("retained", true);
        }
        for (MqttProperties.MqttProperty<?> property : message.properties().listAll()) {
            if (property instanceof MqttProperties.UserProperties pairs) {
                pairs.value().forEach(pair -> headers.put(pair.key, pair.value));
            } else if (property.propertyId() == MqttProperties.CONTENT_TYPE) {
                details.put("contentType", property.value());
            } else if (property.propertyId() == MqttProperties.RESPONSE_TOPIC) {
                details.put("responseTopic", property.value());
            } else if (property.propertyId() == MqttProperties.CORRELATION_DATA) {
                details.put("correlationData", Base64.getEncoder().encodeToString((byte[]) property.value()));
            }
        }
        return new SourceRecord(
                message.topicName(),
                message.payload().getBytes(),
                null,
                headers,
                details,
                LANE,
                SourceRecord.NO_POSITION);
    }

    private void resume() {
        awaitsRoom = false;
        if (connection != null) {
            connection.resume();
        }
    }

    /** One turn of the loop for all the messages of a commit. */
    private void acknowledgeSoon() {
        if (!acknowledgingSoon.getAndSet(true)) {
            link.execute(this::acknowledge);
        }
    }

    private void acknowledge() {
        acknowledgingSoon.set(false);
        while (connection != null
                && connection.isOpen()
                && !unacknowledged.isEmpty()
                && unacknowledged.element().done().state() == Future.State.SUCCESS) {
            unacknowledged.remove().message().ack();
        }
    }

    @Override
    public void ended(String error) {
        connection = null;
        unacknowledged.forEach(delivery -> expectedAgain.put(delivery.message().messageId(), delivery));
        unacknowledged.clear();
    }

    @Override
    public void close() {
        link.close(this::acknowledge);
    }
}

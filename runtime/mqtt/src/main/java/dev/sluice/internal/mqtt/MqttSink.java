package dev.sluice.internal.mqtt;

import dev.sluice.internal.connector.ConnectorContext;
import dev.sluice.internal.connector.SendResult;
import dev.sluice.internal.connector.SinkClient;
import dev.sluice.internal.connector.SinkRecord;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.vertx.core.buffer.Buffer;
import io.vertx.mqtt.MqttClientOptions;
import io.vertx.mqtt.MqttException;
import io.vertx.mqtt.messages.MqttConnAckMessage;
import io.vertx.mqtt.messages.MqttPubAckMessage;
import io.vertx.mqtt.messages.codes.MqttDisconnectReasonCode;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Publishes at QoS 1, with as many messages in flight as the broker allows. Its session is clean, because the core keeps
 * what has to be sent again.
 *
 * <p>After a failure it sends one message at a time until one is taken. So a message that the broker always turns away
 * does not have those behind it repeated on every attempt, and if the broker disconnects it is known which one it meant.
 */
final class MqttSink implements SinkClient, MqttLink.Listener {
    private static final class Batch {
        final List<SinkRecord> records;
        final @Nullable SendResult[] results;
        final CompletableFuture<List<SendResult>> done = new CompletableFuture<>();

        /** The records before this have been given to the client, or refused. */
        int next;

        int inFlight;
        boolean failed;
        boolean progressed;
        Runnable cancelTimer = () -> {};

        Batch(List<SinkRecord> records) {
            this.records = records;
            results = new SendResult[records.size()];
        }
    }

    private static final int MAX_BATCH = 1000;

    /** A 3.1.1 broker cannot say how many messages it takes at once. Hosted ones commonly allow this many. */
    private static final int VERSION_3_WINDOW = 100;

    /** How long a batch waits for a connection, or for the next acknowledgement. */
    private static final long PATIENCE_MILLIS = 30_000;

    private static final Set<MqttDisconnectReasonCode> FAULTS_OF_A_MESSAGE = Set.of(
            MqttDisconnectReasonCode.PACKET_TOO_LARGE,
            MqttDisconnectReasonCode.TOPIC_NAME_INVALID,
            MqttDisconnectReasonCode.PAYLOAD_FORMAT_INVALID);

    private final boolean retain;
    private final ConnectorContext context;
    private final MqttLink link;
    private @Nullable MqttConnection connection;
    private @Nullable Batch batch;
    private String lastError;
    private int window;
    private boolean oneAtATime;

    private MqttSink(MqttBroker broker, String clientId, boolean retain, ConnectorContext context) {
        this.retain = retain;
        this.context = context;
        lastError = broker + ": not connected yet";
        MqttClientOptions session =
                new MqttClientOptions().setClientId(clientId).setMaxInflightQueue(MAX_BATCH);
        link = new MqttLink(broker, session, context, this);
    }

    static MqttSink start(MqttBroker broker, String clientId, boolean retain, ConnectorContext context) {
        MqttSink sink = new MqttSink(broker, clientId, retain, context);
        sink.link.start();
        return sink;
    }

    @Override
    public int maxBatch() {
        return MAX_BATCH;
    }

    @Override
    public CompletableFuture<List<SendResult>> send(List<SinkRecord> records) {
        Batch next = new Batch(records);
        link.execute(() -> {
            batch = next;
            watch(next);
            advance();
        });
        return next.done;
    }

    private void watch(Batch watched) {
        watched.progressed = false;
        watched.cancelTimer = link.after(PATIENCE_MILLIS, () -> {
            if (watched.progressed) {
                watch(watched);
            } else if (connection != null) {
                connection.drop("the broker has acknowledged nothing for 30 s");
            } else {
                finish(watched);
            }
        });
    }

    @Override
    public void started(MqttConnection started, MqttConnAckMessage answer) {
        if (Objects.equals(answer.maximumQos(), 0)) {
            started.drop("the broker does not offer QoS 1");
        } else if (retain && Objects.equals(answer.retainAvailable(), false)) {
            started.drop("the broker does not keep retained messages, and 'retain' is set");
        } else {
            connection = started;
            window = started.isVersion5()
                    ? Objects.requireNonNullElse(answer.receiveMaximum(), MAX_BATCH)
                    : VERSION_3_WINDOW;
            started.client().publishAckMessageHandler(this::acknowledged);
            context.connected();
            if (batch != null) {
                batch.progressed = true;
                advance();
            }
        }
    }

    private void advance() {
        Batch current = batch;
        if (current == null) {
            return;
        }
        while (connection != null
                && connection.isOpen()
                && !current.failed
                && current.next < current.records.size()
                && current.inFlight < (oneAtATime ? 1 : window)) {
            publish(connection, current, current.next++);
        }
        if (current.inFlight == 0 && (current.failed || current.next == current.records.size())) {
            finish(current);
        }
    }

    /** A packet's id is its place in the batch, from 1. A batch ends only when none of its packets is in flight. */
    private void publish(MqttConnection to, Batch current, int index) {
        SinkRecord record = current.records.get(index);
        Optional<String> problem = MqttTopics.problemWithName(record.topic());
        if (problem.isPresent()) {
            current.results[index] = new SendResult.Refused("the topic '" + record.topic() + "' " + problem.get());
            return;
        }
        MqttProperties properties = new MqttProperties();
        record.headers().forEach((name, value) -> properties.add(new MqttProperties.UserProperty(name, value)));
        Throwable failure = to.client()
                .publish(
                        index + 1,
                        record.topic(),
                        Buffer.buffer(record.payload()),
                        MqttQoS.AT_LEAST_ONCE,
                        false,
                        retain,
                        properties)
                .cause();
        if (failure instanceof MqttException e && e.code() == MqttException.MQTT_PACKET_TOO_LARGE) {
            current.results[index] = new SendResult.Refused("the message, of " + record.payload().length
                    + " bytes, makes a larger packet than the broker takes");
            return;
        }
        current.inFlight++;
        if (failure != null) {
            to.drop(MqttConnection.describe(failure));
        }
    }

    private void acknowledged(MqttPubAckMessage answer) {
        Batch current = batch;
        if (current == null) {
            return;
        }
        int index = answer.messageId() - 1;
        String topic = current.records.get(index).topic();
        SendResult result = switch (answer.code()) {
            case SUCCESS, NO_MATCHING_SUBSCRIBERS -> SendResult.SENT;
            case TOPIC_NAME_INVALID -> new SendResult.Refused("the broker does not take the topic '" + topic + "'");
            case PAYLOAD_FORMAT_INVALID ->
                new SendResult.Refused("the broker does not take the message's size or form");
            // A permission or a quota can be put right, and until then would make dead letters of everything.
            default ->
                new SendResult.Retry(
                        "the broker refused a message to '" + topic + "': " + MqttConnection.words(answer.code()));
        };
        current.results[index] = result;
        current.inFlight--;
        current.progressed = true;
        current.failed |= result instanceof SendResult.Retry;
        oneAtATime = current.failed;
        advance();
    }

    @Override
    public void ended(String error) {
        lastError = error;
        MqttDisconnectReasonCode dismissal = connection == null ? null : connection.dismissal();
        connection = null;
        Batch current = batch;
        if (current != null && current.inFlight > 0) {
            if (oneAtATime && !current.failed && dismissal != null && FAULTS_OF_A_MESSAGE.contains(dismissal)) {
                current.results[current.next - 1] = new SendResult.Refused(error);
            }
            oneAtATime = true;
            finish(current);
        }
    }

    private void finish(Batch finished) {
        batch = null;
        finished.cancelTimer.run();
        SendResult unsent = new SendResult.Retry(lastError);
        finished.done.complete(Arrays.stream(finished.results)
                .map(result -> Objects.requireNonNullElse(result, unsent))
                .toList());
    }

    @Override
    public void close() {
        link.close(() -> {
            if (batch != null) {
                finish(batch);
            }
        });
    }
}

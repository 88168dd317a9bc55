package dev.sluice.internal.mqtt;

import dev.sluice.internal.connector.Intake;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.codec.mqtt.MqttSubscriptionOption;
import io.netty.handler.codec.mqtt.MqttSubscriptionOption.RetainedHandlingPolicy;
import io.netty.handler.codec.mqtt.MqttTopicSubscription;
import io.vertx.core.Future;
import io.vertx.mqtt.messages.MqttPublishMessage;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Brings a session's subscriptions into line with the manifest, on each connection. It is used only on its event loop.
 *
 * <p>A session outlives a change of {@code topic}, and a broker cannot be asked what it holds. So the filters are also
 * kept in the store, and those that are no longer wanted are unsubscribed from. A clean start would do that too, but lose
 * whatever is queued.
 */
final class MqttSubscriber {
    private final MqttSubscription wanted;
    private final String session;
    private final Intake intake;
    private final Executor loop;

    /** The filters whose retained messages the broker is sending for a second time. */
    private List<String> replayed = List.of();

    MqttSubscriber(MqttSubscription wanted, String session, Intake intake, Executor loop) {
        this.wanted = wanted;
        this.session = session;
        this.intake = intake;
        this.loop = loop;
    }

    /** Runs {@code done}, or else ends the connection. */
    void subscribe(MqttConnection connection, boolean resumed, Runnable done) {
        replayed = List.of();
        onceStored(intake.recall(session), connection, kept -> {
            List<String> held = resumed ? kept : List.of();
            List<String> stale = held.stream()
                    .filter(filter -> !wanted.filters().contains(filter))
                    .toList();
            replayed = connection.isVersion5()
                    ? List.of()
                    : held.stream().filter(wanted.filters()::contains).toList();
            Runnable remember = kept.equals(wanted.filters())
                    ? done
                    : () -> onceStored(intake.remember(session, wanted.filters()), connection, _ -> done.run());
            // The new before the old, so that there is no moment with neither.
            add(connection, stale.isEmpty() ? remember : () -> remove(connection, stale, remember));
        });
    }

    /** Even a session that was resumed may lack them, as when the last connection ended just after its login. */
    private void add(MqttConnection connection, Runnable next) {
        MqttSubscriptionOption option = connection.isVersion5()
                ? new MqttSubscriptionOption(
                        MqttQoS.AT_LEAST_ONCE,
                        false,
                        false,
                        wanted.takesRetained()
                                ? RetainedHandlingPolicy.SEND_AT_SUBSCRIBE_IF_NOT_YET_EXISTS
                                : RetainedHandlingPolicy.DONT_SEND_AT_SUBSCRIBE)
                : MqttSubscriptionOption.onlyFromQos(MqttQoS.AT_LEAST_ONCE);
        connection.client().subscribeCompletionHandler(answer -> {
            for (int i = 0; i < wanted.filters().size(); i++) {
                int granted = answer.grantedQoSLevels().get(i);
                if (granted == 0 || granted >= 0x80) {
                    connection.drop("the broker refused the subscription to '%s'%s"
                            .formatted(
                                    wanted.filters().get(i),
                                    granted == 0 ? " at QoS 1" : ", with the code " + granted));
                    return;
                }
            }
            next.run();
        });
        List<MqttTopicSubscription> subscriptions = wanted.filters().stream()
                .map(filter -> new MqttTopicSubscription(filter, option))
                .toList();
        orDrop(connection, connection.client().subscribe(subscriptions, MqttProperties.NO_PROPERTIES));
    }

    private static void remove(MqttConnection connection, List<String> filters, Runnable next) {
        orDrop(
                connection,
                connection
                        .client()
                        .unsubscribeCompletionHandler(_ -> next.run())
                        .unsubscribe(filters));
    }

    private static void orDrop(MqttConnection connection, Future<?> request) {
        request.onFailure(failure -> connection.drop(MqttConnection.describe(failure)));
    }

    private <T extends @Nullable Object> void onceStored(
            CompletableFuture<T> call, MqttConnection connection, Consumer<T> next) {
        var _ = call.whenComplete((result, failure) -> loop.execute(() -> {
            if (failure != null) {
                connection.drop("the store cannot keep the subscriptions: " + MqttConnection.describe(failure));
            } else if (connection.isOpen()) {
                next.accept(result);
            }
        }));
    }

    /**
     * Whether it is a retained message that is not wanted. MQTT 5 is told what to send, but 3.1.1 sends them all on each
     * connection. One that is marked as a repeat was never acknowledged, and may not have been stored.
     */
    boolean skips(MqttPublishMessage message) {
        if (!message.isRetain()) {
            return false;
        }
        return !wanted.takesRetained()
                || (!message.isDup()
                        && replayed.stream().anyMatch(filter -> MqttTopics.overlap(filter, message.topicName())));
    }
}

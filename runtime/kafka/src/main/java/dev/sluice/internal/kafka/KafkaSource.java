package dev.sluice.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.concurrent.Threads;
import dev.sluice.internal.connector.ConnectorContext;
import dev.sluice.internal.connector.Intake;
import dev.sluice.internal.connector.SourceClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running source: a thread that keeps a {@link GroupMember} in its group, and a watch that reports on both. */
final class KafkaSource implements SourceClient {
    private static final Logger LOG = LoggerFactory.getLogger(KafkaSource.class);

    private final KafkaSourceSettings settings;
    private final ConnectorContext context;
    private final Intake intake;
    private final StartingPoints startingPoints;
    private final ClusterWatch watch;
    private final Threads threads = new Threads("kafka-source");

    private volatile @Nullable GroupMember member;
    private volatile boolean closed;

    KafkaSource(KafkaSourceSettings settings, ConnectorContext context, Intake intake) {
        this.settings = settings;
        this.context = context;
        this.intake = intake;
        startingPoints = new StartingPoints(settings, context, intake);
        watch = new ClusterWatch(settings.connection(), context, this::isReady);
    }

    KafkaSource start() {
        watch.start();
        threads.start(this::run);
        return this;
    }

    private void run() {
        try {
            while (!watch.awaitCluster(Duration.ofMillis(100))) {
                if (closed) {
                    return;
                }
            }
            try {
                consume(instanceId());
            } catch (FencedInstanceIdException e) {
                // Joining again under that id would only throw the other out in turn.
                LOG.warn(
                        "Source {}: another node has this one's identity in the group, as when a data folder is copied",
                        settings.name());
                consume(null);
            }
        } catch (RuntimeException | Error e) {
            context.failed(KafkaErrors.describe(e));
        }
    }

    private void consume(@Nullable String instanceId) {
        try (GroupMember joining = new GroupMember(settings, instanceId, intake, watch, startingPoints)) {
            member = joining;
            joining.run(() -> closed);
        } finally {
            member = null;
        }
    }

    private String instanceId() {
        UUID source = UUID.nameUUIDFromBytes((settings.name() + settings.topics()).getBytes(UTF_8));
        return "sluice-%s-%s-%x".formatted(context.installation(), context.node(), source.getLeastSignificantBits());
    }

    private boolean isReady(Admin admin) {
        List<TopicDescription> found = new ArrayList<>();
        String missing = null;
        for (String topic : settings.topics()) {
            TopicDescription description = startingPoints.describe(admin, topic);
            if (description == null) {
                missing = topic;
            } else {
                found.add(description);
            }
        }
        GroupMember current = member;
        // A broker may create the topic when the consumer asks for it, so it is not missed before that.
        if (current == null || (missing != null && !current.hasJoined())) {
            return false;
        }
        boolean ready = current.report(admin, found, context);
        if (missing != null) {
            throw noSuchTopic(missing);
        }
        return ready;
    }

    static KafkaErrors.NotYet noSuchTopic(String topic) {
        return new KafkaErrors.NotYet("the topic '" + topic + "' does not exist");
    }

    @Override
    public void close() {
        closed = true;
        threads.awaitEnd();
        watch.close();
    }
}

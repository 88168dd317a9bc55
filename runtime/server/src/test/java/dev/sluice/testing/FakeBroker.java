package dev.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.connector.ConnectorContext;
import dev.sluice.internal.connector.ConnectorProvider;
import dev.sluice.internal.connector.ConnectorSettings;
import dev.sluice.internal.connector.Intake;
import dev.sluice.internal.connector.SendResult;
import dev.sluice.internal.connector.SinkClient;
import dev.sluice.internal.connector.SinkRecord;
import dev.sluice.internal.connector.SourceClient;
import dev.sluice.internal.connector.SourceRecord;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** A broker in this process, at {@code fake://NAME}. A test plays its part by hand. */
public final class FakeBroker {
    private static final Map<String, FakeBroker> ALL = new ConcurrentHashMap<>();

    public final String url = "fake://" + UUID.randomUUID();
    public final List<SinkRecord> received = Collections.synchronizedList(new ArrayList<>());
    /** {@code open NAME} and {@code close NAME}, in order. */
    public final List<String> events = new CopyOnWriteArrayList<>();

    public final Map<String, ConnectorSettings> settings = new ConcurrentHashMap<>();
    public final Map<String, ConnectorContext> contexts = new ConcurrentHashMap<>();
    public volatile Function<SinkRecord, SendResult> answer = _ -> SendResult.SENT;
    private final Map<String, Intake> intakes = new ConcurrentHashMap<>();

    public FakeBroker() {
        ALL.put(url, this);
    }

    /** Waits for the source to be opened. */
    public Intake intake(String source) {
        Waiting.until(() -> intakes.containsKey(source));
        return intakes.get(source);
    }

    public static SourceRecord record(String lane, long position, String payload) {
        return new SourceRecord("plant/a", payload.getBytes(UTF_8), null, Map.of(), Map.of(), lane, position);
    }

    /** Waits until sinks have sent so many, and gives all their payloads. */
    public List<String> payloads(int count) {
        Waiting.until(() -> received.size() >= count);
        return List.copyOf(received).stream()
                .map(record -> new String(record.payload(), UTF_8))
                .toList();
    }

    private SourceClient opened(ConnectorSettings given, ConnectorContext context) {
        settings.put(given.name(), given);
        contexts.put(given.name(), context);
        events.add("open " + given.name());
        context.connected();
        return () -> {
            intakes.remove(given.name());
            events.add("close " + given.name());
        };
    }

    private List<SendResult> take(List<SinkRecord> batch) {
        List<SendResult> results = new ArrayList<>();
        for (SinkRecord record : batch) {
            results.add(answer.apply(record));
            if (results.getLast() instanceof SendResult.Retry) {
                break;
            } else if (results.getLast() instanceof SendResult.Sent) {
                received.add(record);
            }
        }
        return results;
    }

    /** Its topics are as MQTT's, with only the wildcard {@code #}. */
    public static final class Provider implements ConnectorProvider {
        @Override
        public List<String> prefixes() {
            return List.of("fake://");
        }

        @Override
        public List<String> sourceKeys() {
            return List.of("topic", "password", "ca");
        }

        @Override
        public List<String> sinkKeys() {
            return List.of("topic", "key", "password");
        }

        @Override
        public void checkSource(ConnectorSettings settings) {
            var _ = settings.content("ca");
        }

        @Override
        public void checkSink(ConnectorSettings settings) {}

        @Override
        public boolean canPassThrough() {
            return true;
        }

        @Override
        public String channelInTopic(String channel) {
            return channel.replace('.', '/');
        }

        @Override
        public boolean receives(ConnectorSettings source, ConnectorSettings sink, String topic) {
            return source.text("url").equals(sink.text("url"))
                    && source.texts("topic").stream().anyMatch(filter -> topic.matches(filter.replace("#", ".*")));
        }

        @Override
        public SourceClient openSource(ConnectorSettings settings, ConnectorContext context, Intake intake) {
            FakeBroker broker = at(settings);
            SourceClient client = broker.opened(settings, context);
            broker.intakes.put(settings.name(), intake);
            return client;
        }

        @Override
        public SinkClient openSink(ConnectorSettings settings, ConnectorContext context) {
            FakeBroker broker = at(settings);
            SourceClient connection = broker.opened(settings, context);
            return new SinkClient() {
                @Override
                public int maxBatch() {
                    return 1000;
                }

                @Override
                public CompletableFuture<List<SendResult>> send(List<SinkRecord> batch) {
                    return CompletableFuture.completedFuture(broker.take(batch));
                }

                @Override
                public void close() {
                    connection.close();
                }
            };
        }

        private static FakeBroker at(ConnectorSettings settings) {
            String url = settings.text("url").orElseThrow();
            return Optional.ofNullable(ALL.get(url))
                    .orElseThrow(() -> new IllegalStateException("nothing is at " + url));
        }
    }
}

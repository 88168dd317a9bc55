package dev.sluice.internal.kafka;

import dev.sluice.internal.connector.ConnectorContext;
import dev.sluice.internal.connector.ConnectorProvider;
import dev.sluice.internal.connector.ConnectorSettings;
import dev.sluice.internal.connector.Intake;
import dev.sluice.internal.connector.SinkClient;
import dev.sluice.internal.connector.SourceClient;
import java.util.List;
import java.util.stream.Stream;

/** Takes {@code kafka://} and {@code kafkas://}. Only opening a source or a sink loads the client's classes. */
public final class KafkaProvider implements ConnectorProvider {
    @Override
    public List<String> prefixes() {
        return List.of(KafkaAddress.PLAIN, KafkaAddress.SECURE);
    }

    @Override
    public List<String> sourceKeys() {
        return withConnectionKeys("topic", "group", "start", "sessionTimeout");
    }

    @Override
    public List<String> sinkKeys() {
        return withConnectionKeys("topic", "key", "compression");
    }

    private static List<String> withConnectionKeys(String... keys) {
        return Stream.concat(Stream.of(keys), KafkaConnection.KEYS.stream()).toList();
    }

    @Override
    public void checkSource(ConnectorSettings settings) {
        var _ = KafkaSourceSettings.read(settings);
    }

    @Override
    public void checkSink(ConnectorSettings settings) {
        var _ = KafkaSinkSettings.read(settings);
    }

    @Override
    public boolean canPassThrough() {
        return true;
    }

    @Override
    public boolean receives(ConnectorSettings source, ConnectorSettings sink, String topic) {
        return source.texts("topic").contains(topic)
                && KafkaAddress.read(source).sharesBrokerWith(KafkaAddress.read(sink));
    }

    @Override
    public SourceClient openSource(ConnectorSettings settings, ConnectorContext context, Intake intake) {
        return new KafkaSource(KafkaSourceSettings.read(settings), context, intake).start();
    }

    @Override
    public SinkClient openSink(ConnectorSettings settings, ConnectorContext context) {
        return new KafkaSink(KafkaSinkSettings.read(settings), context).start();
    }
}

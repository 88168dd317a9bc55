package dev.sluice.internal.manifest;

import dev.sluice.internal.connector.ConnectorProvider;
import dev.sluice.internal.names.ChannelPattern;
import java.util.List;
import java.util.function.UnaryOperator;

/** One entry under {@code sinks}. */
public record SinkSpec(ConnectorValues values, Binding.Channels binding, PayloadFormat encode)
        implements ConnectorSpec {
    public static final String KIND = "sink";
    static final String CHANNEL = "{channel}";

    /** How many times a message may leave by a sink and come back by a source. */
    public static final int MAX_PASSES = 8;

    public boolean takes(String channel) {
        for (ChannelPattern pattern : binding.channels()) {
            if (pattern.matches(channel)) {
                return true;
            }
        }
        return false;
    }

    /** Gives the topic for each channel, by settings of this sink. It is empty if they have none. */
    public static UnaryOperator<String> topics(ConnectorValues settings) {
        String topic = settings.text("topic").orElse("");
        ConnectorProvider provider = settings.provider().orElse(null);
        return topic.contains(CHANNEL)
                ? channel -> topic.replace(CHANNEL, provider == null ? channel : provider.channelInTopic(channel))
                : _ -> topic;
    }

    @Override
    public String kind() {
        return KIND;
    }

    @Override
    public List<String> describe() {
        return binding.describe();
    }
}

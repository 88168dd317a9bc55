package dev.sluice.internal.manifest;

import dev.sluice.internal.names.ChannelPattern;
import java.util.List;

/**
 * One entry under {@code sources}.
 *
 * @param channel a name, which may have {@code {topic}} in it
 * @param stores false if its messages only pass through to sinks
 * @param retries how often a record that a function fails on is tried again
 * @param concurrency how many records of one lane may be with the Before functions at once
 */
public record SourceSpec(
        ConnectorValues values, String channel, PayloadFormat decode, boolean stores, int retries, int concurrency)
        implements ConnectorSpec {
    public static final String KIND = "source";
    static final String TOPIC = "{topic}";

    public String channelFor(String topic) {
        return channel.contains(TOPIC) ? channel.replace(TOPIC, topic.replace('/', '.')) : channel;
    }

    /** Whether some topic could bring a message to a channel of that pattern. */
    boolean mayReach(ChannelPattern pattern) {
        if (!channel.contains(TOPIC)) {
            return pattern.matches(channel);
        }
        String start = channel.substring(0, channel.indexOf(TOPIC));
        String end = channel.substring(channel.lastIndexOf(TOPIC) + TOPIC.length());
        return pattern.isWildcard()
                ? pattern.prefix().startsWith(start) || start.startsWith(pattern.prefix())
                : pattern.text().startsWith(start) && pattern.text().endsWith(end);
    }

    @Override
    public String kind() {
        return KIND;
    }

    @Override
    public List<String> describe() {
        return List.of(channel);
    }
}

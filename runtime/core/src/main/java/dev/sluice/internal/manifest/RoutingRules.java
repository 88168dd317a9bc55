package dev.sluice.internal.manifest;

import dev.sluice.internal.connector.ConnectorProvider;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What must hold between a project's sources, sinks, functions and channels. Each check throws a {@link ProjectException}. */
final class RoutingRules {
    /** Channels that are followed at each pass. Topics that are made from channels can multiply them. */
    private static final int MAX_FOLLOWED = 1000;

    private RoutingRules() {}

    /** A source with {@code store: false} must have somewhere to go, and nothing that needs its messages stored. */
    static void checkPassThrough(
            SourceSpec source, Routing routing, List<FunctionSpec> functions, List<ChannelSpec> channels) {
        if (source.stores()) {
            return;
        }
        boolean mayReroute = false;
        for (FunctionSpec function : functions) {
            if (function.binding().channels().stream().anyMatch(source::mayReach)) {
                mayReroute |= function.trigger() == Trigger.BEFORE_PUBLISH;
                if (function.trigger() == Trigger.AFTER_PUBLISH || function.trigger() == Trigger.WINDOW) {
                    throw unstored(
                            source,
                            "the %s function '%s' would never run on them"
                                    .formatted(function.trigger(), function.name()));
                }
            }
        }
        for (ChannelSpec channel : channels) {
            // A wildcard may be there for other channels.
            if ((channel.retention() != null || channel.whenFull() != null)
                    && !channel.pattern().isWildcard()
                    && source.mayReach(channel.pattern())) {
                throw unstored(
                        source,
                        "channel '%s' has no history for its '%s' to apply to"
                                .formatted(channel.pattern(), channel.retention() != null ? "retention" : "whenFull"));
            }
        }
        if (!mayReroute
                && routing.sinks().stream()
                        .flatMap(sink -> sink.binding().channels().stream())
                        .noneMatch(source::mayReach)) {
            throw unstored(source, "they would be lost: no sink takes '" + source.channel() + "'");
        }
    }

    private static ProjectException unstored(SourceSpec source, String consequence) {
        return source.values()
                .error("store", "source '%s' does not store its messages, so %s".formatted(source.name(), consequence));
    }

    /** Follows a sample message from each connector. A sink with a {@code when} may be what ends a loop, so it is let be. */
    static void checkLoops(Routing routing) {
        Map<String, List<ConnectorSpec>> ways = new LinkedHashMap<>();
        for (SourceSpec source : routing.sources()) {
            source.values()
                    .texts("topic")
                    .forEach(filter -> ways.put(source.channelFor(filter.replaceAll("[+#*]", "x")), List.of()));
        }
        for (SinkSpec sink : routing.sinks()) {
            sink.binding().channels().forEach(pattern -> ways.put(pattern.text().replace('*', 'x'), List.of()));
        }
        Map<String, List<ConnectorSpec>> left = ways;
        for (int pass = 0; pass <= SinkSpec.MAX_PASSES && !left.isEmpty(); pass++) {
            left = afterOnePass(left, routing);
        }
        if (!left.isEmpty()) {
            List<ConnectorSpec> loop =
                    left.values().iterator().next().stream().distinct().toList();
            throw loop.getFirst()
                    .values()
                    .error(
                            "topic",
                            loop.stream()
                                    .map(each -> each.kind() + " '" + each.name() + "'")
                                    .collect(
                                            Collectors.joining(
                                                    " and ",
                                                    "",
                                                    " feed each other in a loop; change a topic or a channel, or end it with a 'when' on the sink")));
        }
    }

    /** From channels, each with the way that led to it, to those that sinks and sources bring their messages back on. */
    private static Map<String, List<ConnectorSpec>> afterOnePass(
            Map<String, List<ConnectorSpec>> ways, Routing routing) {
        Map<String, List<ConnectorSpec>> next = new LinkedHashMap<>();
        for (SinkSpec sink : routing.sinks()) {
            ConnectorProvider provider = sink.values().provider().orElse(null);
            if (provider == null
                    || sink.binding().when() != null
                    || sink.values().text("topic").isEmpty()) {
                continue;
            }
            UnaryOperator<String> topics = SinkSpec.topics(sink.values());
            for (SourceSpec source : routing.sources()) {
                if (source.values()
                        .provider()
                        .filter(provider.getClass()::isInstance)
                        .isPresent()) {
                    ways.forEach((channel, way) -> {
                        String topic = topics.apply(channel);
                        if (next.size() < MAX_FOLLOWED
                                && sink.takes(channel)
                                && provider.receives(source.values(), sink.values(), topic)) {
                            next.putIfAbsent(
                                    source.channelFor(topic),
                                    Stream.concat(way.stream(), Stream.of(sink, source))
                                            .toList());
                        }
                    });
                }
            }
        }
        return next;
    }
}

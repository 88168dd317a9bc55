package dev.sluice.internal.manifest;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds paths and channels that are written as another product would take them. Here they are valid, but literal. */
final class ForeignPatterns {
    /** Express's, Hono's and OpenAPI's parameters, and those of routers that go by file names. */
    private static final Pattern PATH_PARAMETER =
            Pattern.compile("(?<=^|/)(:\\w[^/]*|\\{[^/]+}|\\[[^/]+]|<[^/]+>)(?=/|$)");

    /** MQTT's, AMQP's and NATS's wildcards. */
    private static final Pattern CHANNEL_WILDCARD = Pattern.compile("(?<=^|[/.])[#+>](?=[/.]|$)");

    private ForeignPatterns() {}

    /** A warning for each, in a manifest that is otherwise valid. */
    static List<String> in(YamlValue root) {
        List<String> warnings = new ArrayList<>();
        for (YamlValue.Member function : root.membersOf("functions")) {
            function.value().get("path").flatMap(ForeignPatterns::inPath).ifPresent(warnings::add);
            for (YamlValue channel :
                    function.value().get("channel").map(YamlValue::items).orElse(List.of())) {
                inChannel(channel).ifPresent(warnings::add);
            }
        }
        root.membersOf("channels").forEach(channel -> inChannel(channel.key()).ifPresent(warnings::add));
        return warnings;
    }

    private static Optional<String> inPath(YamlValue path) {
        Matcher parameter = PATH_PARAMETER.matcher(path.text());
        return parameter.find()
                ? Optional.of(path.placed(
                        "'%s' in a path matches only those very characters; write \"%s\", and take the value from request.path"
                                .formatted(parameter.group(), parameter.replaceAll("*"))))
                : Optional.empty();
    }

    private static Optional<String> inChannel(YamlValue channel) {
        Matcher wildcard = CHANNEL_WILDCARD.matcher(channel.text());
        if (!wildcard.find()) {
            return Optional.empty();
        }
        String ours = channel.text().substring(0, wildcard.start()).replace('/', '.') + "*";
        return Optional.of(channel.placed(
                "'%s' in a channel is no wildcard, so \"%s\" matches only that very name; levels are parted by dots, and \"%s\" matches all below"
                        .formatted(wildcard.group(), channel.text(), ours)));
    }
}

package dev.sluice.http.pubnub;

import static dev.sluice.names.ChannelName.PRESENCE_SUFFIX;

import dev.sluice.channels.Groups;
import dev.sluice.http.ApiError;
import dev.sluice.names.ChannelPattern;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The channels that a request names, itself or through groups, and the name that each was asked for by. A presence
 * channel is included only by a name that ends in the presence suffix, such as {@code a.*-pnpres}.
 */
final class Selection {
    private static final int MAX_GROUPS = 20;

    private final Set<ChannelPattern> patterns = new LinkedHashSet<>();
    /** By a name or a wildcard: that text again, or the group that it came from. */
    private final Map<String, String> sources = new LinkedHashMap<>();

    private Selection() {}

    /** A group's name with the presence suffix stands for the presence channels of its members. */
    static CompletableFuture<Selection> resolve(List<String> channels, List<String> groupNames, Groups groups) {
        if (channels.isEmpty() && groupNames.isEmpty()) {
            throw ApiError.badRequest("name a channel or a channel group");
        } else if (groupNames.size() > MAX_GROUPS) {
            throw ApiError.badRequest("one call takes up to " + MAX_GROUPS + " channel groups");
        }
        Selection selection = new Selection();
        channels.forEach(channel -> selection.add(channel, channel));
        CompletableFuture<Selection> resolved = CompletableFuture.completedFuture(selection);
        for (String name : groupNames) {
            resolved = resolved.thenCombine(groups.channels(withoutSuffix(name)), (_, members) -> {
                members.forEach(member -> selection.add(member + suffixOf(name), name));
                return selection;
            });
        }
        return resolved;
    }

    private void add(String name, String source) {
        patterns.add(new ChannelPattern(name.contains("*") ? withoutSuffix(name) : name));
        sources.putIfAbsent(name, source);
    }

    /** The channel or group itself, whether its messages were asked for or its presence. */
    static String withoutSuffix(String name) {
        return name.substring(0, name.length() - suffixOf(name).length());
    }

    private static String suffixOf(String name) {
        return name.endsWith(PRESENCE_SUFFIX) ? PRESENCE_SUFFIX : "";
    }

    /** Patterns that match every channel included, and perhaps others. */
    List<ChannelPattern> patterns() {
        return List.copyOf(patterns);
    }

    /** The channels that one can be present on, which wildcards and presence channels are not. */
    List<String> places() {
        return sources.keySet().stream()
                .filter(name -> !name.contains("*") && suffixOf(name).isEmpty())
                .toList();
    }

    boolean includes(String channel) {
        return find(channel) != null;
    }

    /** The name that brought a channel in: its own, or else a group's, or else the closest wildcard. */
    String sourceOf(String channel) {
        return Objects.requireNonNullElse(find(channel), channel);
    }

    private @Nullable String find(String channel) {
        String source = sources.get(channel);
        for (int end = channel.length(); source == null && end >= 0; ) {
            end = channel.lastIndexOf('.', end - 1);
            source = sources.get(channel.substring(0, end + 1) + "*" + suffixOf(channel));
        }
        return source;
    }
}

package dev.sluice.internal.http.pubnub;

import static dev.sluice.internal.names.ChannelSet.suffixOf;

import dev.sluice.internal.channels.Groups;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.names.ChannelSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** The channels that a request reads, itself or through groups, and the name that each was asked for by. */
final class Selection {
    private static final int MAX_GROUPS = 20;

    /** By a name or a wildcard: that text again, or the group that it came from. */
    private final Map<String, String> sources;

    private final ChannelSet channels;

    private Selection(Map<String, String> sources, ChannelSet channels) {
        this.sources = sources;
        this.channels = channels;
    }

    /**
     * Checks that the caller may read what it names. A group's name with the presence suffix stands for the presence
     * channels of its members.
     */
    static CompletableFuture<Selection> resolve(PubnubCall call, Groups groups) {
        if (call.channels().isEmpty() && call.groups().isEmpty()) {
            throw ApiError.badRequest("name a channel or a channel group");
        } else if (call.groups().size() > MAX_GROUPS) {
            throw ApiError.badRequest("one call takes up to " + MAX_GROUPS + " channel groups");
        }
        call.caller().require(call.reads());
        Map<String, String> sources = new LinkedHashMap<>();
        call.channels().forEach(channel -> sources.put(channel, channel));
        CompletableFuture<?> resolved = CompletableFuture.allOf();
        for (String name : call.groups()) {
            resolved = resolved.thenAcceptBoth(
                    groups.channels(ChannelSet.withoutSuffix(name)),
                    (_, members) -> members.forEach(member -> sources.putIfAbsent(member + suffixOf(name), name)));
        }
        return resolved.thenApply(_ -> new Selection(sources, call.caller().readable(sources.keySet())));
    }

    ChannelSet channels() {
        return channels;
    }

    /** The channels that one can be present on, which wildcards and presence channels are not. */
    List<String> places() {
        return sources.keySet().stream()
                .filter(name -> !name.contains("*") && suffixOf(name).isEmpty())
                .toList();
    }

    /** The name that brought a channel in: its own, or else a group's, or else the closest wildcard. */
    String sourceOf(String channel) {
        return sources.getOrDefault(Objects.requireNonNullElse(channels.match(channel), channel), channel);
    }
}

package dev.sluice.internal.names;

import static dev.sluice.internal.names.ChannelName.PRESENCE_SUFFIX;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The channels that someone reads: names and wildcards. A presence channel is in the set only by a name or a wildcard
 * that ends in the presence suffix, such as {@code a.*-pnpres}.
 */
public final class ChannelSet {
    private final Set<String> texts;
    private final List<ChannelPattern> patterns;
    private final boolean hasWildcard;
    private final Predicate<String> wildcardMayMatch;

    private ChannelSet(Set<String> texts, List<ChannelPattern> patterns, Predicate<String> wildcardMayMatch) {
        this.texts = texts;
        this.patterns = patterns;
        this.hasWildcard = patterns.stream().anyMatch(ChannelPattern::isWildcard);
        this.wildcardMayMatch = wildcardMayMatch;
    }

    /** Throws {@link InvalidNameException} for a text that is neither a name nor a wildcard. */
    public static ChannelSet of(Collection<String> texts) {
        List<ChannelPattern> patterns = texts.stream()
                .map(text -> new ChannelPattern(text.contains("*") ? withoutSuffix(text) : text))
                .distinct()
                .toList();
        return new ChannelSet(Set.copyOf(texts), patterns, _ -> true);
    }

    public static ChannelSet of(String... texts) {
        return of(List.of(texts));
    }

    /** The same, except that its wildcards match only the channels that pass. Any thread may ask {@code test}. */
    public ChannelSet limitingWildcards(Predicate<String> test) {
        return new ChannelSet(texts, patterns, test);
    }

    /** The names and wildcards as they were given, in no order. */
    public Set<String> texts() {
        return texts;
    }

    /** Patterns that match every channel in the set, and perhaps others. */
    public List<ChannelPattern> patterns() {
        return patterns;
    }

    public boolean hasWildcard() {
        return hasWildcard;
    }

    public boolean contains(String channel) {
        return match(channel) != null;
    }

    /** What brings a channel into the set: its own name, or else the closest wildcard. */
    public @Nullable String match(String channel) {
        if (texts.contains(channel)) {
            return channel;
        }
        for (int end = channel.length(); hasWildcard && end >= 0; ) {
            end = channel.lastIndexOf('.', end - 1);
            String wildcard = channel.substring(0, end + 1) + "*" + suffixOf(channel);
            if (texts.contains(wildcard)) {
                return wildcardMayMatch.test(channel) ? wildcard : null;
            }
        }
        return null;
    }

    public static String withoutSuffix(String name) {
        return name.substring(0, name.length() - suffixOf(name).length());
    }

    /** The presence suffix if the name has it, and otherwise nothing. */
    public static String suffixOf(String name) {
        return name.endsWith(PRESENCE_SUFFIX) ? PRESENCE_SUFFIX : "";
    }
}

package dev.sluice.internal.names;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Values filed under channel patterns. A look-up costs one step for each dot in the name, however many there are. */
public final class PatternIndex<T> {
    private final Map<String, Set<T>> byName = new ConcurrentHashMap<>();
    private final Map<String, Set<T>> byPrefix = new ConcurrentHashMap<>();

    public void add(ChannelPattern pattern, T value) {
        tableFor(pattern).compute(pattern.prefix(), (_, existing) -> {
            Set<T> values = existing == null ? ConcurrentHashMap.newKeySet(1) : existing;
            values.add(value);
            return values;
        });
    }

    public void remove(ChannelPattern pattern, T value) {
        tableFor(pattern).computeIfPresent(pattern.prefix(), (_, values) -> {
            values.remove(value);
            return values.isEmpty() ? null : values;
        });
    }

    /** Visits the values of each pattern that matches, the most specific pattern first. */
    public void forEachMatch(String channel, Consumer<T> action) {
        byName.getOrDefault(channel, Set.of()).forEach(action);
        if (byPrefix.isEmpty()) {
            return;
        }
        for (int dot = channel.lastIndexOf('.'); dot >= 0; dot = channel.lastIndexOf('.', dot - 1)) {
            byPrefix.getOrDefault(channel.substring(0, dot + 1), Set.of()).forEach(action);
        }
        byPrefix.getOrDefault("", Set.of()).forEach(action);
    }

    private Map<String, Set<T>> tableFor(ChannelPattern pattern) {
        return pattern.isWildcard() ? byPrefix : byName;
    }
}

package dev.sluice.internal.channels;

import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.internal.concurrent.KeyedSequencer;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.names.InvalidNameException;
import dev.sluice.internal.store.Rows;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreFullException;
import dev.sluice.internal.store.Table;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Named sets of channels that are subscribed to as one. Each is one row, so a change to it is all or nothing. */
public final class Groups {
    public static final String TABLE = "groups";
    public static final int MAX_CHANNELS = 2000;

    private static final int MAX_LISTED = 100_000;

    private final Table table;
    private final Supplier<Space> space;
    private final KeyedSequencer sequencer = new KeyedSequencer();
    private final Map<String, Set<Runnable>> watchers = new ConcurrentHashMap<>();

    /** While the store is full, no group grows. */
    public Groups(Table table, Supplier<Space> space) {
        this.space = space;
        this.table = table;
        table.watch(group -> watchers.getOrDefault(group, Set.of()).forEach(Runnable::run));
        table.whenOutOfDate(() -> {
            watchers.values().forEach(ofGroup -> ofGroup.forEach(Runnable::run));
            return CompletableFuture.allOf();
        });
    }

    public CompletableFuture<List<String>> names() {
        List<String> names = new ArrayList<>();
        return Rows.forEach(table, row -> {
                    if (names.size() == MAX_LISTED) {
                        throw new ModuleException(
                                "there are more than " + MAX_LISTED + " groups, which is too many to list");
                    }
                    names.add(row.key());
                })
                .thenApply(_ -> names);
    }

    /** In order of name. A group that does not exist has none. */
    public CompletableFuture<List<String>> channels(String group) {
        checkName(group);
        return table.get(group).thenApply(Groups::decode);
    }

    public CompletableFuture<Void> add(String group, Collection<String> channels) {
        channels.forEach(ChannelName::checkPublishable);
        return change(group, members -> members.addAll(channels));
    }

    public CompletableFuture<Void> remove(String group, Collection<String> channels) {
        return change(group, members -> channels.forEach(members::remove));
    }

    public CompletableFuture<Void> delete(String group) {
        return change(group, Set::clear);
    }

    /** Runs {@code watcher}, on the backend's thread, whenever the group changes. Running the result stops that. */
    public Runnable watch(String group, Runnable watcher) {
        watchers.compute(group, (_, existing) -> {
            Set<Runnable> all = existing == null ? ConcurrentHashMap.newKeySet(1) : existing;
            all.add(watcher);
            return all;
        });
        return () -> watchers.computeIfPresent(group, (_, all) -> all.remove(watcher) && all.isEmpty() ? null : all);
    }

    private CompletableFuture<Void> change(String group, Consumer<Set<String>> edit) {
        checkName(group);
        return sequencer.run(group, () -> attempt(group, edit));
    }

    private CompletableFuture<Void> attempt(String group, Consumer<Set<String>> edit) {
        return table.get(group).thenCompose(row -> {
            List<String> before = decode(row);
            SortedSet<String> channels = new TreeSet<>(before);
            edit.accept(channels);
            if (channels.size() > MAX_CHANNELS) {
                throw new ModuleException("the group '%s' would have %d channels, and the limit is %d"
                        .formatted(group, channels.size(), MAX_CHANNELS));
            } else if (List.copyOf(channels).equals(before)) {
                return CompletableFuture.allOf();
            } else if (channels.size() > before.size() && space.get().isFullFor(Space.Writer.FUNCTION)) {
                throw new StoreFullException(space.get());
            }
            return table.compareAndSet(group, row.orElse(null), channels.isEmpty() ? null : encode(channels))
                    .thenCompose(won -> won ? CompletableFuture.allOf() : attempt(group, edit));
        });
    }

    private static void checkName(String group) {
        try {
            ChannelName.checkPublishable(group);
        } catch (InvalidNameException e) {
            throw new ModuleException("a group is named as a channel is: " + e.getMessage());
        }
    }

    private static Json encode(Set<String> channels) {
        return JsonOutput.value(out -> out.writeArray(channels.toArray(String[]::new), 0, channels.size()));
    }

    private static List<String> decode(Optional<Json> row) {
        List<String> channels = new ArrayList<>();
        row.flatMap(JsonTrees::read).ifPresent(names -> names.forEach(name -> channels.add(name.asText())));
        return channels;
    }
}

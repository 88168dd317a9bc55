package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Channels;
import dev.sluice.internal.channels.History;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.names.InvalidNameException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** The channels port of one run. */
final class FunctionChannels implements Channels {
    private final Services services;
    private final History history;
    private final MemoryAccount.Holder memory;
    private final Function<String, Presence.Announcer> nextHop;

    /** {@code nextHop} gives the announcer for a channel, or throws if the run may cause no more events. */
    FunctionChannels(Services services, MemoryAccount.Holder memory, Function<String, Presence.Announcer> nextHop) {
        this.services = services;
        this.history = new History(services.log(), services.workers());
        this.memory = memory;
        this.nextHop = nextHop;
    }

    @Override
    public CompletableFuture<List<List<Stored>>> history(List<Span> spans, int limit, boolean oldest) {
        return checked(() -> history.read(spans, limit, oldest, memory).thenApply(held -> {
            // From here on it is a call's result like any other.
            held.room().close();
            return held.value();
        }));
    }

    @Override
    public CompletableFuture<Long> count(Span span) {
        return checked(() -> history.count(span));
    }

    @Override
    public CompletableFuture<Void> delete(Span span) {
        return checked(() -> history.delete(span));
    }

    @Override
    public CompletableFuture<List<String>> occupied() {
        return completedFuture(services.presence().occupied());
    }

    @Override
    public CompletableFuture<List<String>> occupiedBy(String user) {
        return completedFuture(services.presence().occupiedBy(user));
    }

    @Override
    public CompletableFuture<List<Occupant>> occupants(String channel) {
        return checked(() -> completedFuture(services.presence().occupants(channel)));
    }

    @Override
    public CompletableFuture<Optional<Json>> state(String channel, String user) {
        return checked(() -> completedFuture(services.presence().state(channel, user)));
    }

    @Override
    public CompletableFuture<Void> setState(String channel, String user, Json state) {
        return checked(() -> services.presence().setState(channel, user, state, nextHop.apply(channel)));
    }

    @Override
    public CompletableFuture<List<String>> groups() {
        return services.groups().names();
    }

    @Override
    public CompletableFuture<List<String>> channelsIn(String group) {
        return checked(() -> services.groups().channels(group));
    }

    @Override
    public CompletableFuture<Void> addToGroup(String group, List<String> channels) {
        return checked(() -> services.groups().add(group, channels));
    }

    @Override
    public CompletableFuture<Void> removeFromGroup(String group, List<String> channels) {
        return checked(() -> services.groups().remove(group, channels));
    }

    @Override
    public CompletableFuture<Void> deleteGroup(String group) {
        return checked(() -> services.groups().delete(group));
    }

    /** Turns a refusal of the arguments into a failure that the script is told about. */
    private static <T> CompletableFuture<T> checked(Supplier<CompletableFuture<T>> call) {
        try {
            return call.get();
        } catch (InvalidNameException e) {
            return CompletableFuture.failedFuture(new ModuleException(e.getMessage()));
        } catch (ModuleException e) {
            return CompletableFuture.failedFuture(e);
        }
    }
}

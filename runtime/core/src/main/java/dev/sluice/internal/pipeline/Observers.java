package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.api.port.Log;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Window;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Several observers as one. They are told in order. */
public final class Observers implements Observer {
    private final List<Observer> all;

    public Observers(Observer... all) {
        this.all = List.of(all);
    }

    @Override
    public void started(Run run) {
        all.forEach(each -> each.started(run));
    }

    @Override
    public void logged(Run run, Log.Level level, String text) {
        all.forEach(each -> each.logged(run, level, text));
    }

    @Override
    public void published(Run run, Publication publication) {
        all.forEach(each -> each.published(run, publication));
    }

    @Override
    public void usedServer(Run run, String part) {
        all.forEach(each -> each.usedServer(run, part));
    }

    @Override
    public void decided(Run run, Outcome outcome) {
        all.forEach(each -> each.decided(run, outcome));
    }

    @Override
    public void drained(Run run) {
        all.forEach(each -> each.drained(run));
    }

    @Override
    public void waiting(CompletableFuture<?> turn) {
        all.forEach(each -> each.waiting(turn));
    }

    @Override
    public void droppedDeadLetters(String function, int count) {
        all.forEach(each -> each.droppedDeadLetters(function, count));
    }

    @Override
    public void scheduled(Run run, Scheduling scheduling) {
        all.forEach(each -> each.scheduled(run, scheduling));
    }

    @Override
    public void cancelled(Run run, String id) {
        all.forEach(each -> each.cancelled(run, id));
    }

    @Override
    public void windowed(String function, Json key, Window window) {
        all.forEach(each -> each.windowed(function, key, window));
    }

    @Override
    public void cameDue(Publication publication) {
        all.forEach(each -> each.cameDue(publication));
    }
}

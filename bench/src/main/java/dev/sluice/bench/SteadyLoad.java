package dev.sluice.bench;

import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** Sends on a fixed schedule, and times each request from when it was due, so that a stall cannot hide itself. */
final class SteadyLoad {
    /** The status is 0 if there was no reply. */
    record Answer(int status, double millis) {}

    private SteadyLoad() {}

    static CompletableFuture<List<Answer>> start(HttpRequest request, int perSecond, Duration duration) {
        return CompletableFuture.supplyAsync(
                () -> send(request, perSecond, duration),
                task -> Thread.ofPlatform().daemon().start(task));
    }

    private static List<Answer> send(HttpRequest request, int perSecond, Duration duration) {
        List<CompletableFuture<Answer>> answers = new ArrayList<>();
        long start = System.nanoTime();
        for (long i = 0; i < perSecond * duration.toMillis() / 1000; i++) {
            long due = start + i * 1_000_000_000 / perSecond;
            while (System.nanoTime() - due < 0) {
                LockSupport.parkNanos(due - System.nanoTime());
            }
            answers.add(Served.HTTP
                    .sendAsync(request, HttpResponse.BodyHandlers.discarding())
                    .handle((reply, _) ->
                            new Answer(reply == null ? 0 : reply.statusCode(), (System.nanoTime() - due) / 1e6)));
        }
        return answers.stream().map(CompletableFuture::join).toList();
    }
}

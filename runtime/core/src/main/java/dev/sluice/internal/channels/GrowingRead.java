package dev.sluice.internal.channels;

import dev.sluice.internal.memory.Held;
import dev.sluice.internal.memory.MemoryAccount.Holder;
import dev.sluice.internal.memory.MemoryAccount.Reservation;
import dev.sluice.internal.store.MessageLog;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Predicate;

/**
 * A read whose size is not known beforehand. It reserves a little, and starts again with four times as much for as long as
 * the result does not fit. So small reads get through while large ones wait, and nobody holds memory while waiting for more.
 */
final class GrowingRead<T> {
    private static final int GROWTH = 4;

    @FunctionalInterface
    interface Attempt<T> {
        /** Empty if it needs more than {@code maxBytes}. */
        CompletableFuture<Optional<T>> within(int maxBytes);
    }

    private final Holder holder;
    private final Executor afterWaiting;
    private final Attempt<T> attempt;
    private final CompletableFuture<Held<T>> result = new CompletableFuture<>();

    private GrowingRead(Holder holder, Executor afterWaiting, Attempt<T> attempt) {
        this.holder = holder;
        this.afterWaiting = afterWaiting;
        this.attempt = attempt;
    }

    /** Ending the result from outside ends the read. If it succeeds, its room is the caller's to close. */
    static <T> CompletableFuture<Held<T>> start(
            Holder holder, int firstBytes, Executor afterWaiting, Attempt<T> attempt) {
        GrowingRead<T> read = new GrowingRead<>(holder, afterWaiting, attempt);
        read.reserve(firstBytes);
        return read.result;
    }

    /** An attempt at a page of the log. Cancelling it ends the read. */
    static CompletableFuture<Optional<MessageLog.Page>> ofPage(
            CompletableFuture<MessageLog.Page> read, Predicate<MessageLog.Page> isEnough) {
        CompletableFuture<Optional<MessageLog.Page>> judged =
                read.thenApply(page -> Optional.of(page).filter(isEnough));
        var _ = judged.whenComplete((_, _) -> read.cancel(false));
        return judged;
    }

    private void reserve(int bytes) {
        CompletableFuture<Reservation> wait = holder.reserve(bytes);
        if (wait.isDone()) {
            read(wait.resultNow(), bytes);
        } else {
            var _ = result.whenComplete((_, _) -> wait.cancel(false));
            var _ = wait.thenAcceptAsync(room -> read(room, bytes), afterWaiting);
        }
    }

    private void read(Reservation room, int bytes) {
        if (result.isDone()) {
            room.close();
            return;
        }
        CompletableFuture<Optional<T>> reading = attempt.within(bytes);
        var _ = result.whenComplete((_, _) -> reading.cancel(false));
        var _ = reading.whenComplete((value, failure) -> {
            if (failure == null && value.isPresent() && result.complete(new Held<>(value.get(), room))) {
                return;
            }
            room.close();
            if (failure != null) {
                result.completeExceptionally(failure);
            } else if (!result.isDone()) {
                reserve(bytes * GROWTH);
            }
        });
    }
}

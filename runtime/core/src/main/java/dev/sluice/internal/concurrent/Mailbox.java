package dev.sluice.internal.concurrent;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Has its items handled in order by one borrowed thread at a time, and holds no thread while it is empty. */
public final class Mailbox<T> {
    private final Queue<T> items = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean hasThread = new AtomicBoolean();
    private final Executor threads;
    private final BooleanSupplier reader;
    private volatile @Nullable Consumer<T> forwarding;

    /** {@code reader} polls until there is nothing left, and returns whether it will ever want more. */
    public Mailbox(Executor threads, BooleanSupplier reader) {
        this.threads = threads;
        this.reader = reader;
    }

    public void post(T item) {
        items.add(item);
        Consumer<T> address = forwarding;
        if (address != null) {
            forwardTo(address);
        } else if (!hasThread.get() && hasThread.compareAndSet(false, true)) {
            threads.execute(this::read);
        }
    }

    public @Nullable T poll() {
        return items.poll();
    }

    /** Takes out the items that match, as far as the reader does not get them first. */
    public List<T> withdraw(Predicate<T> matches) {
        return List.copyOf(items).stream().filter(matches).filter(items::remove).toList();
    }

    /** Sends all that is waiting, and all that is posted from now on, to {@code address} instead. */
    public void forwardTo(Consumer<T> address) {
        forwarding = address;
        for (T item = items.poll(); item != null; item = items.poll()) {
            address.accept(item);
        }
    }

    private void read() {
        while (reader.getAsBoolean()) {
            hasThread.set(false);
            if (items.isEmpty() || !hasThread.compareAndSet(false, true)) {
                return;
            }
        }
    }
}

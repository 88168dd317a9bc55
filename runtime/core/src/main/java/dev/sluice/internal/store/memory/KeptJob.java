package dev.sluice.internal.store.memory;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.Window;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A job on the heap. Its owner guards it. */
final class KeptJob {
    final long id;
    final long timetoken;
    Jobs.Task task;
    int failures;

    /** 0 if it is due at once. */
    long dueAt;

    /** Whether {@link #dueAt} is a time of day, and not a steady time. */
    boolean isTimed;

    boolean isClaimed;

    @Nullable
    Window window;

    private final List<byte[]> messages = new ArrayList<>(0);
    private long messageBytes;

    KeptJob(long id, Jobs.Task task, long timetoken) {
        this.id = id;
        this.task = task;
        this.timetoken = timetoken;
    }

    /** Adds a message to its window, unless that is full, in which case this is no longer the last part. */
    boolean join(Window open, Json message) {
        boolean fits = open.count() == 0 || Window.holds(open.count() + 1, messageBytes + message.bytes().length);
        window = new Window(open.start(), open.end(), open.part(), fits, open.count() + (fits ? 1 : 0));
        if (fits) {
            messages.add(message.bytes());
            messageBytes += message.bytes().length;
        }
        return fits;
    }

    void keepLesserContext(Json context) {
        if (Arrays.compareUnsigned(context.bytes(), task.context().bytes()) < 0) {
            task = new Jobs.Task(task.function(), task.message(), context, task.lane());
        }
    }

    long weight() {
        return task.weight() + messageBytes;
    }

    Jobs.Job toJob() {
        Json message = window == null ? task.message() : Window.join(messages);
        return new Jobs.Job(
                id, new Jobs.Task(task.function(), message, task.context(), task.lane()), failures, timetoken, window);
    }
}

package dev.sluice.internal.concurrent;

/** Marks a task that moves many bytes. An executor may let later tasks go ahead of it. */
public record Bulk(Runnable task) implements Runnable {
    @Override
    public void run() {
        task.run();
    }
}

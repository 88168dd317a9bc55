package dev.sluice.internal.schema;

import com.networknt.schema.SchemaException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.IntFunction;

/**
 * Gives a validation the stack that it needs. The validator recurses, by over a kilobyte for each schema inside another,
 * so the deepest messages do not fit in an ordinary thread. Those start again on a thread of their own.
 */
final class DeepStack {
    private static final int USUAL_DEPTH = 256;

    /** Sixteen schemas for each level of the deepest message. */
    private static final int MAX_DEPTH = 4096;

    private static final long STACK_BYTES = 32 << 20;

    /** More than an event loop is given, so that it never waits for the thread. */
    private static final int STEPS_TO_START_A_THREAD = 10_000;

    private DeepStack() {}

    /** The work is told how deep it may go, and throws {@link TooDeep} if that is not enough. */
    static <T> T run(StepBudget budget, IntFunction<T> work) {
        try {
            return work.apply(USUAL_DEPTH);
        } catch (TooDeep | StackOverflowError e) {
            budget.charge(STEPS_TO_START_A_THREAD);
        }
        Thread.Builder thread = Thread.ofPlatform()
                .name("sluice-deep-schema")
                .stackSize(STACK_BYTES)
                .daemon();
        try {
            return CompletableFuture.supplyAsync(() -> work.apply(MAX_DEPTH), thread::start)
                    .join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    static final class TooDeep extends SchemaException {
        private static final long serialVersionUID = 1L;

        TooDeep() {
            super("it nests too deeply");
        }
    }
}

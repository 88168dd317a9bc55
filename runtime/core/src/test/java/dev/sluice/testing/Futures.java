package dev.sluice.testing;

import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;

public final class Futures {
    private Futures() {}

    /** Like {@code join}, except that the test's timeout can interrupt it. */
    public static <T> T await(Future<T> result) {
        try {
            return result.get();
        } catch (ExecutionException e) {
            throw new CompletionException(e.getCause());
        } catch (InterruptedException e) {
            throw new AssertionError("gave up waiting", e);
        }
    }
}

package dev.sluice.internal.store;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.concurrent.Causes;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** The backend could not do something. The message is fit for operators, clients and scripts alike. */
public sealed class StoreException extends ModuleException permits StoreFullException, StoreDamagedException {
    private static final long serialVersionUID = 1L;

    public StoreException(String message) {
        super(message);
    }

    public static boolean isBehind(@Nullable Throwable failure) {
        return Causes.unwrap(failure) instanceof StoreException;
    }

    /** Waits for a backend's result, and throws its failure as it is. */
    public static <T extends @Nullable Object> T await(CompletableFuture<T> result) {
        try {
            return result.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof StoreException failure ? failure : e;
        }
    }
}

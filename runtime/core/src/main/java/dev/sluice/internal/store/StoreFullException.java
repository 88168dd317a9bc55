package dev.sluice.internal.store;

import dev.sluice.internal.concurrent.Causes;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The backend holds as much as it may. Nothing was written. */
public final class StoreFullException extends StoreException {
    private static final long serialVersionUID = 1L;

    public StoreFullException(Space space) {
        super(String.format(
                Locale.ROOT,
                "the store is full: it holds %.1f MB of %.1f MB, and keeps the rest in reserve;"
                        + " it takes more once data expires or is deleted",
                space.used() / 1e6,
                space.limit() / 1e6));
    }

    public static boolean isCauseOf(@Nullable Throwable failure) {
        return Causes.unwrap(failure) instanceof StoreFullException;
    }
}

package dev.sluice.internal.kafka;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;

/** Waits for results with a limit, and puts the client's failures into words. */
final class KafkaErrors {
    /** The longest wait for one answer from the cluster or the store. */
    static final Duration PATIENCE = Duration.ofSeconds(4);

    /** Something is missing or slow, and may well come right. */
    static final class NotYet extends RetriableException {
        private static final long serialVersionUID = 1L;

        NotYet(String message) {
            super(message);
        }
    }

    private KafkaErrors() {}

    /** Throws what the client failed with as it is, and all else as {@link NotYet}. */
    static <T> T await(Future<T> result, String from) {
        try {
            return result.get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof KafkaException failure
                    ? failure
                    : new NotYet(from + " failed: " + describe(e));
        } catch (TimeoutException | CancellationException e) {
            throw new NotYet(from + " does not answer");
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    /** Gives whether it succeeded in time. */
    static boolean waitFor(Future<?> result, Duration limit) {
        try {
            result.get(limit.toMillis(), TimeUnit.MILLISECONDS);
            return true;
        } catch (TimeoutException | ExecutionException | CancellationException e) {
            return false;
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    /** The client wraps causes in such words as "Failed to construct kafka consumer", so this gives the root's too. */
    static String describe(Throwable failure) {
        Throwable outer =
                failure instanceof ExecutionException && failure.getCause() != null ? failure.getCause() : failure;
        Throwable root = outer;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String words = wordsOf(outer);
        return words.contains(wordsOf(root)) ? words : words + ": " + wordsOf(root);
    }

    private static String wordsOf(Throwable failure) {
        return Objects.requireNonNullElse(
                failure.getMessage(), failure.getClass().getSimpleName());
    }
}

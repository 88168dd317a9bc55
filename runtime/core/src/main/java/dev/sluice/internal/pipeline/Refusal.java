package dev.sluice.internal.pipeline;

import dev.sluice.internal.concurrent.Causes;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.schema.Fault;
import dev.sluice.internal.store.StoreException;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.concurrent.CompletionException;

/**
 * Why something was not done, in words that are fit for whoever asked.
 *
 * @param abortReason what a function gave to {@code abort}, or else empty
 */
public record Refusal(Reason reason, String message, List<Fault> faults, String abortReason) implements Receipt, Reply {
    public static final Refusal STOPPING = new Refusal(Reason.UNAVAILABLE, "the server is shutting down");

    private static final int FAULTS_IN_MESSAGE = 10;

    /** No further fault is added to a message that is this long. */
    private static final int LONG_MESSAGE = 1000;

    public enum Reason {
        INVALID_CHANNEL,
        INVALID_IDEMPOTENCY_KEY,
        TOO_LARGE,
        NOT_FOUND,
        SCHEMA,
        ABORTED,
        FUNCTION_FAILED,
        /** Trying again may work. */
        UNAVAILABLE,
        /** The same, where a function is suspended. */
        SUSPENDED,
        /** The same, where the store is the cause. */
        NOT_STORED
    }

    public Refusal(Reason reason, String message) {
        this(reason, message, List.of(), "");
    }

    /** The reason as the HTTP API names it. */
    public String code() {
        return (mayPassLater() ? Reason.UNAVAILABLE : reason).name().toLowerCase(Locale.ROOT);
    }

    public boolean mayPassLater() {
        return reason == Reason.UNAVAILABLE || reason == Reason.SUSPENDED || reason == Reason.NOT_STORED;
    }

    /** For a failure of the store. Any other is thrown again. */
    static Refusal notStored(Throwable failure) {
        Throwable cause = Causes.unwrap(failure);
        if (cause instanceof StoreException) {
            return new Refusal(Reason.NOT_STORED, "the message was not stored: " + cause.getMessage());
        }
        throw new CompletionException(cause);
    }

    static Refusal bySchema(String channel, List<Fault> faults) {
        StringJoiner listed = new StringJoiner("; ");
        int count = 0;
        while (count < Math.min(faults.size(), FAULTS_IN_MESSAGE) && listed.length() < LONG_MESSAGE) {
            listed.add(faults.get(count++).toString());
        }
        String more = count < faults.size() ? "; and more" : "";
        return new Refusal(
                Reason.SCHEMA,
                "the message does not meet the schema of '" + channel + "': " + listed + more,
                faults,
                "");
    }

    static Refusal aborted(FunctionSpec function, Outcome.Aborted aborted) {
        String why = aborted.reason().isEmpty() ? "" : ": " + aborted.reason();
        return new Refusal(
                Reason.ABORTED, "aborted by function '" + function.name() + "'" + why, List.of(), aborted.reason());
    }

    /** What a script threw may hold anything that it knew, so that is for the log alone. */
    static Refusal failed(FunctionSpec function, Outcome.Failed failure) {
        String named = "function '" + function.name() + "' ";
        return switch (failure.cause()) {
            case THREW -> new Refusal(Reason.FUNCTION_FAILED, named + "failed: it threw an error, which is in the log");
            case BAD_RESULT, OVER_BUDGET -> new Refusal(Reason.FUNCTION_FAILED, named + "failed: " + failure.message());
            case SUSPENDED -> new Refusal(Reason.SUSPENDED, named + "is unavailable: " + failure.message());
            case UNAVAILABLE -> new Refusal(Reason.UNAVAILABLE, named + "is unavailable: " + failure.message());
        };
    }
}

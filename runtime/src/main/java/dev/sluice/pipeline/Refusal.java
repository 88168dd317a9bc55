package dev.sluice.pipeline;

import dev.sluice.manifest.FunctionSpec;
import dev.sluice.sandbox.Outcome;

/** Why something was not done, in words that are fit for whoever asked. */
public record Refusal(Reason reason, String message) implements Receipt, Reply {
    public enum Reason {
        INVALID_CHANNEL,
        TOO_LARGE,
        NOT_FOUND,
        ABORTED,
        FUNCTION_FAILED,
        /** Trying again may work. */
        UNAVAILABLE
    }

    static Refusal aborted(FunctionSpec function, Outcome.Aborted aborted) {
        String why = aborted.reason().isEmpty() ? "" : ": " + aborted.reason();
        return new Refusal(Reason.ABORTED, "aborted by function '" + function.name() + "'" + why);
    }

    /** What a script threw may hold anything that it knew, so that is for the log alone. */
    static Refusal failed(FunctionSpec function, Outcome.Failed failure) {
        String named = "function '" + function.name() + "' ";
        return switch (failure.cause()) {
            case THREW -> new Refusal(Reason.FUNCTION_FAILED, named + "failed: it threw an error, which is in the log");
            case BAD_RESULT, OVER_BUDGET -> new Refusal(Reason.FUNCTION_FAILED, named + "failed: " + failure.message());
            case SUSPENDED, UNAVAILABLE ->
                new Refusal(Reason.UNAVAILABLE, named + "is unavailable: " + failure.message());
        };
    }
}

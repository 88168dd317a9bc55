package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Json;
import dev.sluice.internal.manifest.KeyPath;
import dev.sluice.internal.pipeline.MessageCheck.CheckResult;
import dev.sluice.internal.schema.Fault;
import dev.sluice.internal.schema.JsonSchema;
import dev.sluice.jsonpath.Filter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Decides the schemas, {@code when}s and keys of one message, one after another. They share a few steps on the calling thread,
 * and whichever needs more goes to the workers. Where it is decided never changes the answer.
 */
final class MessageChecks {
    private static final int MAX_INLINE_BYTES = 16 << 10;
    private static final int BYTES_READ_PER_STEP = 8;
    private static final long NOT_GRANTED = -1;

    /** What an ordinary message needs at most. One that needs more is costly, and waits with others like it. */
    private static final long ORDINARY_STEPS = 20_000;

    private static final long ORDINARY_STEPS_PER_BYTE = 2;

    private final InlineSteps inlineSteps;
    private final CheckQueue queue;
    private final boolean refusable;
    private long stepsLeft = NOT_GRANTED;
    private volatile CheckQueue.@Nullable QueuedCheck<?> latest;

    /** {@code refusable} is whether the message may be turned away when too many costly ones are waiting. */
    MessageChecks(InlineSteps inlineSteps, CheckQueue queue, boolean refusable) {
        this.inlineSteps = inlineSteps;
        this.queue = queue;
        this.refusable = refusable;
    }

    /** The message has come to a thread afresh, and may have steps on it again. */
    void startLeg() {
        stepsLeft = NOT_GRANTED;
    }

    /** Gives up the check that is waiting for a worker, if there is one. Any thread may call it. */
    void withdraw() {
        CheckQueue.QueuedCheck<?> check = latest;
        if (check != null) {
            queue.withdraw(check);
        }
    }

    /** What all of the schemas find wrong. */
    CompletableFuture<List<Fault>> faults(List<JsonSchema> schemas, Json message) {
        CompletableFuture<List<Fault>> all = completedFuture(List.of());
        for (JsonSchema schema : schemas) {
            all = all.thenCompose(earlier ->
                    decide(new MessageCheck.SchemaCheck(schema, message), 1).thenApply(more -> join(earlier, more)));
        }
        return all;
    }

    /** The first of the functions, up to {@code limit}, whose {@code when} the message meets. */
    CompletableFuture<List<DeployedFunction>> wanting(List<DeployedFunction> functions, Json message, int limit) {
        return functions.isEmpty()
                ? completedFuture(functions)
                : wanting(functions, message, limit, new ArrayList<>(2));
    }

    private CompletableFuture<List<DeployedFunction>> wanting(
            List<DeployedFunction> functions, Json message, int limit, List<DeployedFunction> found) {
        for (int i = 0; i < functions.size() && found.size() < limit; i++) {
            DeployedFunction function = functions.get(i);
            Filter when = function.when();
            if (when == null) {
                found.add(function);
                continue;
            }
            // One share is kept back, for the After functions that follow the Before functions.
            CompletableFuture<Boolean> wants =
                    decide(new MessageCheck.WhenCheck(when, message), functions.size() - i + 1);
            if (wants.state() != CompletableFuture.State.SUCCESS) {
                List<DeployedFunction> rest = functions.subList(i + 1, functions.size());
                return wants.thenCompose(wanted -> {
                    if (wanted) {
                        found.add(function);
                    }
                    return wanting(rest, message, limit, found);
                });
            } else if (wants.resultNow()) {
                found.add(function);
            }
        }
        return completedFuture(found);
    }

    /** Each of the functions, with the message's key for it. */
    CompletableFuture<List<AfterWork.Target>> keys(List<DeployedFunction> functions, Json message) {
        List<AfterWork.Target> targets = new ArrayList<>(functions.size());
        CompletableFuture<List<AfterWork.Target>> all = completedFuture(targets);
        for (DeployedFunction function : functions) {
            KeyPath path = function.spec().binding().key();
            all = all.thenCompose(_ -> path == null
                            ? completedFuture(Optional.<Json>empty())
                            : decide(new MessageCheck.KeyCheck(path, message), 1))
                    .thenApply(key -> {
                        targets.add(new AfterWork.Target(function, key));
                        return targets;
                    });
        }
        return all;
    }

    /** Tries it here with one of so many {@code shares} of the steps that are left. */
    private <T> CompletableFuture<T> decide(MessageCheck<T> check, int shares) {
        int bytes = check.message().bytes().length;
        if (bytes <= MAX_INLINE_BYTES) {
            stepsLeft = stepsLeft == NOT_GRANTED ? inlineSteps.grant() : stepsLeft;
            long steps = stepsLeft / shares;
            if (steps > bytes / BYTES_READ_PER_STEP) {
                CheckResult<T> result = check.attempt(steps);
                stepsLeft -= result.steps();
                if (result.decided()) {
                    return completedFuture(result.answer());
                }
                inlineSteps.wasted(steps);
            }
        }
        long ordinary = ORDINARY_STEPS + ORDINARY_STEPS_PER_BYTE * bytes;
        // With so little between the two budgets, a second attempt would mostly repeat the first.
        return onWorker(check, ordinary > MessageCheck.MAX_STEPS / 2 ? MessageCheck.MAX_STEPS : ordinary, false);
    }

    private <T> CompletableFuture<T> onWorker(MessageCheck<T> check, long steps, boolean costly) {
        CheckQueue.QueuedCheck<T> queued = new CheckQueue.QueuedCheck<>(check, steps, costly);
        latest = queued;
        return queue.submit(queued, costly && refusable).thenCompose(result -> {
            if (!result.decided() && steps < MessageCheck.MAX_STEPS) {
                return onWorker(check, MessageCheck.MAX_STEPS, true);
            }
            startLeg();
            return completedFuture(result.answer());
        });
    }

    private static List<Fault> join(List<Fault> earlier, List<Fault> more) {
        if (earlier.isEmpty()) {
            return more;
        }
        List<Fault> all = new ArrayList<>(earlier);
        all.addAll(more);
        return all;
    }
}

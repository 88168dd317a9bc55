package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.port.Publisher;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Keys;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.Timetokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The one way in, for every transport and command. Any thread may call it, and only {@link #deploy} blocks. Results
 * complete on the threads of sandboxes and the store, so what follows them must not block either.
 */
public final class Pipeline {
    /** How many publishes and reroutes may follow from one event, each causing the next. */
    static final int MAX_HOPS = 3;

    private static final Refusal LOADING = new Refusal(Refusal.Reason.UNAVAILABLE, "the project is still loading");

    private final Sandboxes sandboxes;
    private final Services services;
    private final Keys keys;
    private final Observer observer;
    private final Timetokens unstoredTimetokens;
    private final Mask mask = new Mask();
    private final AtomicLong runs = new AtomicLong();
    private final AtomicLong hopRefusals = new AtomicLong();
    private final AtomicLong undrained = new AtomicLong();
    private volatile @Nullable Deployment deployment;
    private volatile @Nullable AfterWork afterWork;

    /** {@code observer} sees every event that does not bring its own. */
    public Pipeline(Sandboxes sandboxes, Services services, Keys keys, Observer observer) {
        this.sandboxes = sandboxes;
        this.services = services;
        this.keys = keys;
        this.observer = observer;
        this.unstoredTimetokens = new Timetokens(services.clock(), 0);
    }

    /**
     * Loads a project and switches to it at once. Events under way finish on the functions they started with.
     *
     * @throws ProjectException if a function does not load, in which case nothing changes
     */
    public void deploy(Manifest manifest) {
        deploy(manifest, 0, Set.of(), () -> {});
    }

    /** Runs {@code beforeSwitch} once the functions have loaded. If that throws, nothing changes either. */
    public synchronized void deploy(Manifest manifest, int version, Set<String> stopped, Runnable beforeSwitch) {
        List<DeployedFunction> functions = new ArrayList<>();
        List<String> problems = new ArrayList<>();
        for (FunctionSpec spec : manifest.functions()) {
            Program program = new Program(spec.name(), spec.code(), spec.limits(), keys);
            FunctionPorts ports = new FunctionPorts(this, newRun(spec, version, null), 0, observer, manifest.allowed());
            try {
                functions.add(new DeployedFunction(
                        functions.size(),
                        spec,
                        version,
                        sandboxes.load(program, ports).join()));
            } catch (CompletionException e) {
                if (!(e.getCause() instanceof ProjectException broken)) {
                    throw e;
                }
                broken.problems().forEach(problem -> problems.add(mask.hide(problem)));
            }
        }
        if (!problems.isEmpty()) {
            retire(functions);
            throw new ProjectException(problems);
        }
        try {
            beforeSwitch.run();
        } catch (RuntimeException e) {
            retire(functions);
            throw e;
        }
        Deployment replaced = deployment;
        deployment = new Deployment(manifest, List.copyOf(functions), stopped);
        retire(replaced == null ? List.of() : replaced.loaded());
    }

    /** From now on no event meets the functions that are named. They stay loaded. */
    public synchronized void setStopped(Set<String> stopped) {
        deployment = Objects.requireNonNull(deployment).withStopped(stopped);
    }

    private static void retire(List<DeployedFunction> functions) {
        functions.forEach(function -> function.loaded().retire());
    }

    public CompletableFuture<Receipt> publish(Publication publication) {
        return publish(publication, 0, observer);
    }

    public CompletableFuture<Receipt> publish(Publication publication, Observer observer) {
        return publish(publication, 0, observer);
    }

    CompletableFuture<Receipt> publish(Publication publication, int hops, Observer observer) {
        Deployment current = deployment;
        return current == null
                ? completedFuture(LOADING)
                : new PublishOperation(this, current, publication, hops, observer).start();
    }

    /** Sends presence events to subscribers and to after-presence functions. */
    public Presence.Announcer announcer(Sender sender) {
        return announcer(sender, 0, observer);
    }

    Presence.Announcer announcer(Sender sender, int hops, Observer observer) {
        return (channel, event) ->
                publish(new Publication(Verb.PRESENCE, channel, event, Publisher.Options.NONE, sender), hops, observer);
    }

    public CompletableFuture<Reply> request(Event.Request request) {
        return request(request, observer);
    }

    public CompletableFuture<Reply> request(Event.Request request, Observer observer) {
        Deployment current = deployment;
        if (current == null) {
            return completedFuture(LOADING);
        }
        DeployedFunction function = current.serving(request.path().substring(1)).orElse(null);
        if (function == null) {
            return completedFuture(
                    new Refusal(Refusal.Reason.NOT_FOUND, "no function serves the path " + request.path()));
        }
        return invoke(function, request, 0, observer).outcome().thenApply(outcome -> switch (outcome) {
            case Outcome.Responded response -> new Reply.Sent(response);
            case Outcome.Aborted aborted -> Refusal.aborted(function.spec(), aborted);
            case Outcome.Failed failure -> Refusal.failed(function.spec(), failure);
            case Outcome.Passed _ -> new Refusal(Refusal.Reason.FUNCTION_FAILED, "the function sent no reply");
        });
    }

    /** What logs and failures pass through before any observer sees them. It learns each secret that is read. */
    public Mask mask() {
        return mask;
    }

    /** Keeps the work of After functions in {@code jobs} from now on, and resumes what is there. Until then it is not kept. */
    public AfterWork keepAfterWorkIn(Jobs jobs) {
        AfterWork work = new AfterWork(this, jobs, observer);
        afterWork = work;
        work.start();
        return work;
    }

    @Nullable
    AfterWork afterWork() {
        return afterWork;
    }

    /** Whether every invocation has drained. */
    public boolean isIdle() {
        return undrained.get() == 0;
    }

    /** How many publishes and reroutes the hop limit has stopped. */
    public long hopRefusals() {
        return hopRefusals.get();
    }

    /** Runs the interval function of that name now, whatever its schedule. The result completes when it has drained. */
    public CompletableFuture<Void> tick(String name) {
        return tick(functions().stream()
                .filter(function -> function.spec().name().equals(name))
                .findFirst()
                .orElseThrow());
    }

    /** Runs an interval function once. The result completes when the run has drained. */
    CompletableFuture<Void> tick(DeployedFunction function) {
        return invoke(function, new Event.Tick(), 0, observer).drainage();
    }

    FunctionCall invoke(DeployedFunction function, Event event, int hops, Observer observer) {
        Run run = newRun(function.spec(), function.version(), event);
        Deployment current = deployment;
        AllowList allowed = current == null ? AllowList.EMPTY : current.allowed();
        FunctionCall call =
                new FunctionCall(run, new FunctionPorts(this, run, hops, observer, allowed), observer, mask);
        undrained.incrementAndGet();
        var _ = call.drainage().thenRun(undrained::decrementAndGet);
        observer.started(run);
        function.loaded().invoke(event, call);
        return call;
    }

    /** Counts a refusal, and words it. */
    String refuseHop(String channel) {
        hopRefusals.incrementAndGet();
        return "the message for '" + channel + "' would go over the limit of " + MAX_HOPS
                + " hops; do functions publish to each other in a loop?";
    }

    List<DeployedFunction> functions() {
        Deployment current = deployment;
        return current == null ? List.of() : current.functions();
    }

    Services services() {
        return services;
    }

    long unstoredTimetoken() {
        return unstoredTimetokens.next();
    }

    private Run newRun(FunctionSpec function, int version, @Nullable Event event) {
        return new Run(runs.incrementAndGet(), function, version, event, System.nanoTime());
    }
}

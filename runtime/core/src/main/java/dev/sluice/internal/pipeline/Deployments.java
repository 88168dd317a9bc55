package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.sandbox.Keys;
import dev.sluice.internal.sandbox.LoadedFunction;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.store.StoreException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Loads projects, and knows which is current. An event finishes on the deployment that it started with, which is
 * retired once its last event and its last invocation have ended.
 */
public final class Deployments implements AutoCloseable {
    private static final Refusal NO_PROJECT =
            new Refusal(Refusal.Reason.UNAVAILABLE, "no project has been deployed yet");

    /** Told of each project, by the thread that deploys it. */
    public interface Follower {
        /** Before any node can run it. This may block, and if it throws, nothing changes. */
        void prepare(Manifest manifest);

        /** Just before it takes its first event here. */
        void switchTo(Manifest manifest);
    }

    private final List<Follower> followers = new CopyOnWriteArrayList<>();
    private final Sandboxes sandboxes;
    private final Invoker invoker;
    private final Keys keys;
    private volatile @Nullable Deployment current;
    private volatile boolean closed;

    Deployments(Sandboxes sandboxes, Invoker invoker, Keys keys) {
        this.sandboxes = sandboxes;
        this.invoker = invoker;
        this.keys = keys;
    }

    /**
     * Loads a project, which blocks, and switches to it at once.
     *
     * @throws ProjectException if a function does not load, in which case nothing changes
     */
    public void deploy(Manifest manifest) {
        deploy(manifest, 0, Set.of(), () -> {});
    }

    /** Runs {@code beforeSwitch} once the functions have loaded. If that throws, nothing changes either. */
    public synchronized void deploy(Manifest manifest, int version, Set<String> stopped, Runnable beforeSwitch) {
        requireOpen();
        List<DeployedFunction> functions = new ArrayList<>();
        UserCount users = new UserCount(
                () -> functions.forEach(function -> function.loaded().retire()));
        Deployment next;
        try {
            load(manifest, version, users, functions);
            next = new Deployment(manifest, List.copyOf(functions), stopped, users);
            followers.forEach(follower -> follower.prepare(manifest));
            beforeSwitch.run();
        } catch (RuntimeException | Error e) {
            users.remove();
            throw e;
        }
        followers.forEach(follower -> follower.switchTo(manifest));
        switchTo(next);
        invoker.forgetAllBut(manifest.functions());
    }

    public void follow(Follower follower) {
        followers.add(follower);
    }

    private void load(Manifest manifest, int version, UserCount users, List<DeployedFunction> into) {
        List<String> problems = new ArrayList<>();
        for (FunctionSpec spec : manifest.functions()) {
            Program program = new Program(spec.name(), spec.code(), spec.limits(), keys, manifest.vars());
            try {
                LoadedFunction loaded = sandboxes
                        .load(program, invoker.portsOfTopLevelCode(spec, version, manifest.allowed()))
                        .join();
                into.add(new DeployedFunction(
                        into.size(), spec, version, manifest.allowed(), invoker.memoryOf(spec.name()), loaded, users));
            } catch (CompletionException e) {
                if (!(e.getCause() instanceof ProjectException broken)) {
                    throw e;
                }
                broken.problems().forEach(problem -> problems.add(invoker.mask().hide(problem)));
            }
        }
        if (!problems.isEmpty()) {
            throw new ProjectException(problems);
        }
    }

    private void switchTo(@Nullable Deployment next) {
        Deployment replaced = current;
        current = next;
        if (replaced != null) {
            replaced.users().remove();
        }
    }

    /** From now on the functions that are named get no events. They stay loaded. */
    public synchronized void setStopped(Set<String> stopped) {
        requireOpen();
        current = Objects.requireNonNull(current).withStopped(stopped);
    }

    private void requireOpen() {
        if (closed) {
            throw new StoreException(Refusal.STOPPING.message());
        }
    }

    /**
     * Does work with the current deployment, and keeps that loaded until the work's result is complete.
     *
     * @param refused makes the result when there is no deployment
     */
    <T extends @Nullable Object> CompletableFuture<T> using(
            Function<Deployment, CompletableFuture<T>> work, Function<Refusal, T> refused) {
        for (Deployment deployment = current; deployment != null; deployment = current) {
            UserCount users = deployment.users();
            if (users.tryAdd()) {
                try {
                    return work.apply(deployment).whenComplete((_, _) -> users.remove());
                } catch (RuntimeException | Error e) {
                    users.remove();
                    throw e;
                }
            }
        }
        return completedFuture(refused.apply(closed ? Refusal.STOPPING : NO_PROJECT));
    }

    /** The functions that are running just now. To invoke one, take it from {@link #using}. */
    List<FunctionSpec> functions() {
        Deployment deployment = current;
        return deployment == null
                ? List.of()
                : deployment.functions().stream().map(DeployedFunction::spec).toList();
    }

    /** Takes no more events. Those under way still finish. */
    @Override
    public synchronized void close() {
        closed = true;
        switchTo(null);
    }
}

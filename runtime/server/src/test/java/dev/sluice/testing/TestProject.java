package dev.sluice.testing;

import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.internal.access.Access;
import dev.sluice.internal.access.KeySet;
import dev.sluice.internal.channels.Groups;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.pipeline.Network;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.sandbox.SupervisedSandboxes;
import dev.sluice.internal.server.Offline;
import dev.sluice.internal.server.TestChild;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.ValueStore;
import dev.sluice.internal.store.memory.MemoryTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.Stream;

/** A project in memory, running in real sandboxes behind a real pipeline, with no server around it. */
public final class TestProject implements AutoCloseable {
    /** Shared by all tests. The build runs those about functions' behaviour a second time, with child processes. */
    public static final Sandboxes SANDBOXES =
            "process".equals(System.getProperty("isolation")) ? TestChild.sandboxes() : TestModules.inThisProcess();

    public final TestClock clock = new TestClock();
    public final Recorder recorder = new Recorder();
    public final Backend backend = Offline.Store.on(clock).backend();
    public final ValueStore keyValue = backend.keyValue();
    public final Map<String, String> secrets = new HashMap<>();
    public final List<Entry> committed = new CopyOnWriteArrayList<>();
    public final Sandboxes sandboxes;
    public final Pipeline pipeline;

    private TestProject(Network network, Sandboxes unsupervised) {
        sandboxes = new SupervisedSandboxes(unsupervised, clock);
        backend.messages().follow(committed::addAll);
        Services services = new Services(
                backend,
                name -> CompletableFuture.completedFuture(Optional.ofNullable(secrets.get(name))),
                network,
                Presence.load(new MemoryTable(), clock),
                new Groups(new MemoryTable(), () -> Space.UNLIMITED),
                new Access(KeySet.UNSET, _ -> false, new MemoryTable(), clock),
                MemoryAccount.ofHeap(),
                ForkJoinPool.commonPool());
        pipeline = Offline.pipeline(sandboxes, services, recorder);
    }

    /** From the text of sluice.yaml, and then each file's name and text. */
    public static TestProject of(String manifest, String... namesAndTexts) {
        return of(
                (_, _) -> CompletableFuture.failedFuture(new ModuleException("this test has no network")),
                manifest,
                namesAndTexts);
    }

    public static TestProject of(Network network, String manifest, String... namesAndTexts) {
        TestProject project = new TestProject(network, SANDBOXES);
        project.deploy(manifest, namesAndTexts);
        return project;
    }

    /** With nothing deployed yet. */
    public static TestProject in(Sandboxes own) {
        return new TestProject((_, _) -> new CompletableFuture<>(), own);
    }

    /** One before-publish function {@code f}, in f.js, on the channel {@code in}, and any further files. */
    public static TestProject ofFunction(String source, String... namesAndTexts) {
        return of(
                "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 30s, timeout: 2m } } }",
                Stream.concat(Stream.of("f.js", source), Stream.of(namesAndTexts))
                        .toArray(String[]::new));
    }

    public void deploy(String manifest, String... namesAndTexts) {
        pipeline.deployments().deploy(Folders.manifest(manifest, namesAndTexts));
    }

    public CompletableFuture<Receipt> send(String channel, String message) {
        return pipeline.publishing().publish(new Publication(channel, Json.parse(message), Sender.LOCAL));
    }

    public Receipt publish(String channel, String message) {
        return Futures.await(send(channel, message));
    }

    /** Publishes on {@code in}, and gives the text of the message that passed. */
    public String passed(String message) {
        Receipt receipt = publish("in", message);
        if (receipt instanceof Receipt.Accepted accepted) {
            return accepted.message().toString();
        }
        throw new AssertionError(receipt + " " + recorder.failures());
    }

    /** What has been committed, each as its channel, a space and its text. */
    public List<String> messages() {
        return committed.stream()
                .map(entry -> entry.message().channel() + " " + entry.message().body())
                .toList();
    }

    @Override
    public void close() {
        pipeline.deployments().close();
    }
}

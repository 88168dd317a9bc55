package dev.sluice.internal.relay;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.connector.SourceRecord;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.SourceSpec;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.internal.server.Offline;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.StoreException;
import dev.sluice.testing.FakeBroker;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.TestProject;
import java.lang.reflect.Proxy;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SourceLaneTest {
    /** Some commits fail with others behind them, half of those after they were in fact stored. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void commitsThatFailNeitherLoseNorRepeatNorReorder(boolean hasPositions) {
        Backend store = Offline.Store.on(InstantSource.system()).backend();
        List<String> stored = new CopyOnWriteArrayList<>();
        store.messages()
                .follow(entries -> entries.forEach(
                        entry -> stored.add(entry.message().body().toString())));
        Manifest manifest = Folders.manifest("sources: { s: { url: 'fake://a', channel: c } }");
        try (ExecutorService writer = Executors.newSingleThreadExecutor()) {
            Services services = Offline.services(
                    failingNowAndThen(store, writer),
                    _ -> new CompletableFuture<>(),
                    (_, _) -> new CompletableFuture<>());
            Pipeline pipeline = Offline.pipeline(TestProject.SANDBOXES, services, new Observer() {});
            pipeline.deployments().deploy(manifest);
            RelayParts parts = new RelayParts(
                    services,
                    pipeline.publishing(),
                    pipeline.afterWork(),
                    null,
                    new Mask(),
                    new NodeIdentity(store, () -> ""));
            SourceSpec source = manifest.routing().sources().getFirst();
            RelayStatus status = parts.newStatus(source);
            SourceIntake intake = new SourceIntake(source, parts, status, null);
            List<String> messages =
                    IntStream.range(0, 300).mapToObj(Integer::toString).toList();

            messages.stream()
                    .map(message -> intake.accept(FakeBroker.record(
                            "p", hasPositions ? 3 * Long.parseLong(message) : SourceRecord.NO_POSITION, message)))
                    .toList()
                    .forEach(Futures::await);

            assertThat(stored).isEqualTo(messages);
            assertThat(status.errors()).isPositive();
            intake.close();
            assertThat(Futures.await(store.table(Commit.Position.TABLE).list("", "", 10)))
                    .hasSize(hasPositions ? 1 : 0);
        }
    }

    private static Backend failingNowAndThen(Backend store, Executor writer) {
        Set<String> failBefore = new HashSet<>(Set.of("0", "140", "141"));
        Set<String> failAfter = new HashSet<>(Set.of("70", "299"));
        Commits commits = new Commits() {
            @Override
            public CompletableFuture<Committed> commit(Commit commit) {
                String body = commit.message().body().toString();
                return CompletableFuture.supplyAsync(
                        () -> {
                            Committed committed = failBefore.remove(body)
                                    ? null
                                    : store.commits().commit(commit).join();
                            if (committed == null || failAfter.remove(body)) {
                                throw new StoreException("the store failed");
                            }
                            return committed;
                        },
                        writer);
            }

            @Override
            public CompletableFuture<OptionalLong> timetokenOf(String key) {
                return store.commits().timetokenOf(key);
            }
        };
        return (Backend) Proxy.newProxyInstance(
                Backend.class.getClassLoader(),
                new Class<?>[] {Backend.class},
                (_, method, arguments) ->
                        method.getName().equals("commits") ? commits : method.invoke(store, arguments));
    }
}

package dev.sluice.internal.relay;

import dev.sluice.internal.connector.ConnectorProvider;
import dev.sluice.internal.connector.ConnectorSettings;
import dev.sluice.internal.connector.SourceClient;
import dev.sluice.internal.manifest.SourceSpec;
import dev.sluice.internal.pipeline.CommitGate;
import dev.sluice.internal.pipeline.JobEnd;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Table;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Keeps a source's client running, and replays its dead letters. */
final class SourceRelay extends ConnectorRelay<SourceSpec> {
    private static final long ROUND_MILLIS = 250;
    private static final long IDLE_LANE_MILLIS = 5000;
    private static final int ROWS_AT_ONCE = 500;

    /**
     * The intake closes first, so that the client can still acknowledge what that finishes.
     *
     * @param client null while it waits for its lease
     */
    private record OpenSource(@Nullable SourceClient client, SourceIntake intake) implements AutoCloseable {
        @Override
        public void close() {
            intake.close();
            if (client != null) {
                client.close();
            }
        }
    }

    private final PassThrough sinks;
    private final ClientKeeper<OpenSource> keeper;
    private volatile @Nullable SourceIntake intake;
    private @Nullable SourceLease lease;
    private boolean hasSwept;
    private long lanesDroppedAt = Wakeup.millis();

    SourceRelay(SourceSpec spec, RelayParts parts, PassThrough sinks) {
        super(spec, parts);
        this.sinks = sinks;
        this.keeper = new ClientKeeper<>(parts, status, wakeup);
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    void round() {
        SourceSpec source = spec;
        if (!hasSwept) {
            removeScratchRows(source);
            parts.afterWork().serve(source.jobName(), this);
            hasSwept = true;
        }
        OpenSource open = keeper.tend(source, (provider, settings, context) -> {
            SourceIntake fresh = new SourceIntake(source, parts, status, sinks);
            intake = fresh;
            status.lag = -1;
            if (stopped || spec != source) {
                // The deployment came too early to see this intake.
                var _ = fresh.stop();
            }
            try {
                return new OpenSource(
                        mayRunHere(provider, settings) ? provider.openSource(settings, context, fresh) : null, fresh);
            } catch (RuntimeException | LinkageError e) {
                fresh.close();
                throw e;
            }
        });
        if (lease != null && open != null) {
            if (lease.tend() != (open.client() != null)) {
                keeper.close();
                return;
            } else if (open.client() == null && lease.isElsewhere()) {
                status.setConnection(RelayStatus.State.STANDBY);
            }
        }
        if (open != null && Wakeup.millis() - lanesDroppedAt > IDLE_LANE_MILLIS) {
            lanesDroppedAt = Wakeup.millis();
            open.intake().dropIdleLanes();
        }
        wakeup.await(ROUND_MILLIS);
    }

    /** Only the settings with their secrets say whether it needs a lease. */
    private boolean mayRunHere(ConnectorProvider provider, ConnectorSettings settings) {
        if (!parts.backend().isShared() || provider.runsOnEveryNode(settings)) {
            releaseLease();
            return true;
        }
        if (lease == null) {
            lease = new SourceLease(spec.name(), parts, wakeup);
        }
        return lease.tend();
    }

    private void releaseLease() {
        if (lease != null) {
            lease.release();
            lease = null;
        }
    }

    /** Those that a killed process left behind. */
    private void removeScratchRows(SourceSpec source) {
        Table table = parts.backend().table(Commit.Position.TABLE);
        List<Table.Row> rows;
        do {
            rows = StoreException.await(table.list(SourceIntake.scratchPrefix(source, parts), "", ROWS_AT_ONCE));
            rows.stream().map(row -> table.remove(row.key())).toList().forEach(StoreException::await);
        } while (rows.size() == ROWS_AT_ONCE);
    }

    /** Its records were meant for the deployment that is going, so the broker delivers them again. */
    @Override
    @SuppressWarnings("ReferenceEquality")
    void update(SourceSpec next) {
        SourceIntake current = intake;
        SourceSpec before = spec;
        super.update(next);
        if (spec != before && current != null) {
            var _ = current.stop();
        }
    }

    @Override
    void stop() {
        super.stop();
        SourceIntake current = intake;
        if (current != null) {
            var _ = current.stop();
        }
    }

    @Override
    void finish() {
        parts.afterWork().stopServing(spec.jobName(), this);
        keeper.close();
        releaseLease();
    }

    @Override
    public CompletableFuture<JobEnd> run(Jobs.Job job) {
        SourceSpec source = spec;
        CommitGate gate = passed -> source.stores()
                ? passed.commit().apply(null)
                : sinks.forward(parts.identity().installation() + "-replay-" + job.id(), passed.message())
                        .thenApply(_ -> new Receipt.Accepted(
                                0, passed.message().channel(), passed.message().body(), false));
        return Arrival.of(job.task())
                .publish(source, parts.publishing(), job, gate)
                .thenApply(receipt -> switch (receipt) {
                    case Receipt.Accepted _ ->
                        source.stores() ? new JobEnd.Completed() : new JobEnd.Ran(Outcome.Passed.UNCHANGED);
                    case Refusal refusal
                    when refusal.reason() == Refusal.Reason.ABORTED ->
                        new JobEnd.Ran(new Outcome.Aborted(refusal.message()));
                    case Refusal refusal ->
                        new JobEnd.Ran(new Outcome.Failed(
                                refusal.mayPassLater() ? Outcome.Cause.UNAVAILABLE : Outcome.Cause.BAD_RESULT,
                                status.shown(refusal.message())));
                });
    }
}

package dev.sluice.internal.relay;

import dev.sluice.api.port.OutboundHttp;
import dev.sluice.internal.connector.ConnectorContext;
import dev.sluice.internal.connector.ConnectorProvider;
import dev.sluice.internal.connector.WebContext;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.manifest.ConnectorSpec;
import dev.sluice.internal.manifest.ConnectorValues;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.manifest.SourceSpec;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.pipeline.Network;
import dev.sluice.internal.sandbox.WaitClock;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one connector's client open with its current settings and secrets, and opens it anew when those change or it
 * fails. One thread uses it, and may block in it.
 */
final class ClientKeeper<C extends AutoCloseable> implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ClientKeeper.class);
    private static final long SECRETS_MILLIS = 2000;
    private static final AllowList ANYWHERE =
            new AllowList(List.of(AllowList.Rule.parse("0.0.0.0/0"), AllowList.Rule.parse("::/0")));

    @FunctionalInterface
    interface Opener<C> {
        C open(ConnectorProvider provider, ConnectorValues settings, ConnectorContext context);
    }

    private final RelayParts parts;
    private final RelayStatus status;
    private final Wakeup wakeup;

    private @Nullable ConnectorSpec spec;
    private Map<String, String> secrets = Map.of();
    private long secretsReadAt;
    private @Nullable C client;
    private volatile @Nullable ClientContext context;
    private int failures;
    private long nextAttempt = Long.MIN_VALUE;

    /** {@code wakeup} is woken when the client fails. */
    ClientKeeper(RelayParts parts, RelayStatus status, Wakeup wakeup) {
        this.parts = parts;
        this.status = status;
        this.wakeup = wakeup;
    }

    /** Gives the client for {@code wanted}, or null if there can be none just now. A connector that is unchanged keeps its spec. */
    @SuppressWarnings("ReferenceEquality")
    @Nullable
    C tend(ConnectorSpec wanted, Opener<C> opener) {
        if (wanted != spec || Wakeup.millis() - secretsReadAt >= SECRETS_MILLIS) {
            Map<String, String> current;
            secretsReadAt = Wakeup.millis();
            try {
                current = readSecrets(wanted);
            } catch (RuntimeException e) {
                // A store that is away is no reason to drop a connection that works.
                if (wanted == spec && client != null) {
                    return client;
                }
                close();
                status.lostConnection(RelayStatus.State.FAILED, RelayStatus.describe(e));
                spec = wanted;
                secrets = Map.of();
                nextAttempt = Long.MAX_VALUE;
                return null;
            }
            if (wanted != spec || !current.equals(secrets) || nextAttempt == Long.MAX_VALUE) {
                close();
                spec = wanted;
                secrets = current;
                failures = 0;
                nextAttempt = Long.MIN_VALUE;
            }
        }
        if (hasFailed()) {
            putOff();
        } else if (client == null && Wakeup.millis() >= nextAttempt) {
            open(wanted, opener);
        }
        return client;
    }

    boolean hasFailed() {
        ClientContext current = context;
        return current != null && current.failed;
    }

    private Map<String, String> readSecrets(ConnectorSpec wanted) {
        Map<String, String> values = new HashMap<>();
        for (String name : wanted.values().secretNames()) {
            String value = parts.services()
                    .secrets()
                    .get(name)
                    .join()
                    .orElseThrow(() -> new ProjectException(
                            "'%s' is neither a var nor a secret; add it to 'vars', or run: sluice secret set %s"
                                    .formatted(name, name)));
            parts.mask().add(value);
            values.put(name, value);
        }
        return values;
    }

    private void open(ConnectorSpec wanted, Opener<C> opener) {
        ClientContext opening = new ClientContext();
        context = opening;
        try {
            ConnectorValues settings = wanted.resolve(secrets);
            ConnectorProvider provider =
                    settings.provider().orElseThrow(() -> settings.error("url", "'url' has no scheme"));
            if (failures == 0) {
                status.setConnection(RelayStatus.State.CONNECTING);
            }
            client = opener.open(provider, settings, opening);
        } catch (RuntimeException | LinkageError e) {
            status.lostConnection(RelayStatus.State.FAILED, RelayStatus.describe(e));
            putOff();
        }
    }

    private void putOff() {
        ClientContext ended = context;
        boolean workedLong = ended != null && Wakeup.millis() - ended.openedAt > 2 * Backoff.REMOTE.longestMillis();
        close();
        failures = workedLong ? 1 : failures + 1;
        nextAttempt = Wakeup.millis() + Backoff.REMOTE.millis(failures);
    }

    /** The next {@link #tend} opens another. */
    @Override
    public void close() {
        C open = client;
        client = null;
        context = null;
        if (open != null) {
            try {
                open.close();
            } catch (Exception | LinkageError e) {
                LOG.warn(
                        "The client of '{}' did not close cleanly: {}",
                        status.spec().jobName(),
                        status.shown(RelayStatus.describe(e)));
            }
        }
    }

    private final class ClientContext implements WebContext {
        private final long openedAt = Wakeup.millis();
        private volatile boolean failed;

        private boolean isCurrent() {
            return equals(context) && !failed;
        }

        @Override
        public String installation() {
            return parts.identity().installation();
        }

        @Override
        public String node() {
            return parts.identity().node();
        }

        @Override
        public boolean isShared() {
            return parts.backend().isShared();
        }

        @Override
        public void connected() {
            if (isCurrent()) {
                status.setConnection(RelayStatus.State.RUNNING);
            }
        }

        @Override
        public void disconnected(String error) {
            if (isCurrent()) {
                status.lostConnection(RelayStatus.State.DISCONNECTED, error);
            }
        }

        @Override
        public void failed(String error) {
            if (isCurrent()) {
                failed = true;
                status.lostConnection(RelayStatus.State.FAILED, error);
                wakeup.wake();
            }
        }

        @Override
        public void lag(long records) {
            if (isCurrent() && status.spec() instanceof SourceSpec) {
                status.lag = records;
            }
        }

        @Override
        public OutboundHttp http() {
            Network.Terms terms = new Network.Terms(
                    ANYWHERE, parts.services().memory().newHolder(MemoryAccount.Use.CALLS), new WaitClock(), false);
            return request -> parts.services().network().send(request, terms);
        }

        @Override
        public InstantSource clock() {
            return parts.services().clock();
        }
    }
}

package dev.sluice.internal.relay;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.manifest.ConnectorSpec;
import dev.sluice.internal.manifest.SinkSpec;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.internal.text.Printable;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** How one source or sink fares on this node. It logs what changes. Any thread may use it. */
public final class RelayStatus {
    private static final Logger LOG = LoggerFactory.getLogger(RelayStatus.class);
    private static final Duration QUIET = Duration.ofMinutes(1);

    /** How long a loss keeps the server degraded. */
    private static final Duration RECENT = Duration.ofHours(1);

    private static final int MAX_ERROR_LENGTH = 1000;

    public enum State {
        CONNECTING,
        RUNNING,
        /** A source has as many records under way as it may. */
        PAUSED,
        /** A sink's last attempt failed, or the store does not take a source's records. */
        RETRYING,
        DISCONNECTED,
        /** Its client could not be started, and will be tried again. */
        FAILED,
        /** Another node runs it. */
        STANDBY;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * What was removed from the log before a sink had sent it.
     *
     * @param messages those that were counted, which leaves out any that went while no node ran the sink
     * @param upTo the timetoken of the newest, or a later one
     */
    public record Loss(long messages, long gaps, long upTo, long noticedAt) {
        static final Loss NONE = new Loss(0, 0, 0, 0);
    }

    private final Mask mask;
    private final InstantSource clock;
    final LongAdder delivered = new LongAdder();
    final LongAdder buried = new LongAdder();
    private final LongAdder errors = new LongAdder();
    volatile ConnectorSpec spec;
    volatile boolean paused;
    volatile long lag = -1;
    volatile Loss loss = Loss.NONE;

    // Guarded by this.
    private final Map<String, Instant> quietUntil = new HashMap<>();
    private State connection = State.CONNECTING;
    private boolean retrying;
    private boolean owesGoodNews = true;
    private boolean hasRun;
    private @Nullable String lastError;
    private @Nullable Instant lastErrorAt;

    RelayStatus(ConnectorSpec spec, Mask mask, InstantSource clock) {
        this.spec = spec;
        this.mask = mask;
        this.clock = clock;
    }

    public ConnectorSpec spec() {
        return spec;
    }

    public synchronized State state() {
        if (connection != State.RUNNING) {
            return connection;
        }
        return retrying ? State.RETRYING : paused ? State.PAUSED : State.RUNNING;
    }

    /** Whether it is in trouble now, or has lately lost messages. */
    public boolean isAiling() {
        State state = state();
        return state == State.RETRYING
                || state == State.DISCONNECTED
                || state == State.FAILED
                || clock.millis() - loss.noticedAt() < RECENT.toMillis();
    }

    /** The messages that wait for it, or -1 if that is not known. */
    public long lag() {
        return lag;
    }

    public long delivered() {
        return delivered.sum();
    }

    public long buried() {
        return buried.sum();
    }

    public long errors() {
        return errors.sum();
    }

    public Loss loss() {
        return loss;
    }

    public synchronized Optional<Instant> lastErrorAt() {
        return Optional.ofNullable(lastErrorAt);
    }

    synchronized void setConnection(State state) {
        connection = state;
        if (state != State.RUNNING) {
            // It is starting afresh, or may take over from another node.
            owesGoodNews = true;
            hasRun = false;
        }
        reportRunning();
    }

    synchronized void lostConnection(State state, String error) {
        connection = state;
        owesGoodNews |= noteError(state == State.FAILED ? "cannot run, and will try again" : "is not connected", error);
    }

    synchronized void retrying(String error) {
        retrying = true;
        owesGoodNews |= noteError("will try again", error);
    }

    synchronized void flowing() {
        retrying = false;
        reportRunning();
    }

    void deadLetter(String error) {
        buried.increment();
        var _ = noteError("has a new dead letter", error);
    }

    private void reportRunning() {
        if (owesGoodNews && connection == State.RUNNING && !retrying) {
            owesGoodNews = false;
            LOG.info("The {} '{}' is running{}", spec.kind(), spec.name(), hasRun ? " again" : "");
            hasRun = true;
        }
    }

    /** Logs each kind of event once a minute at most, and says whether it did. */
    synchronized boolean noteError(String event, String error) {
        Instant now = ServerClock.steady(clock).instant();
        errors.increment();
        lastError = shown(error);
        lastErrorAt = clock.instant();
        if (now.isBefore(quietUntil.getOrDefault(event, Instant.MIN))) {
            return false;
        }
        quietUntil.put(event, now.plus(QUIET));
        LOG.warn("The {} '{}' {}: {}", spec.kind(), spec.name(), event, Printable.of(lastError));
        return true;
    }

    /** With no secret, and not too long. */
    String shown(String error) {
        String hidden = mask.hide(error);
        return hidden.length() > MAX_ERROR_LENGTH ? hidden.substring(0, MAX_ERROR_LENGTH) + "…" : hidden;
    }

    /** What {@code /healthz} and the admin API both show. An error's text may name hosts, topics and parts of messages. */
    public void writeMembers(JsonGenerator out, boolean withErrorText) throws IOException {
        out.writeStringField("name", spec.name());
        out.writeStringField("kind", spec.kind());
        out.writeStringField("state", state().toString());
        long waiting = lag;
        out.writeObjectField("lag", waiting < 0 ? null : waiting);
        synchronized (this) {
            if (withErrorText) {
                out.writeStringField("lastError", lastError);
            }
            out.writeStringField(
                    "lastErrorAt",
                    lastErrorAt == null
                            ? null
                            : lastErrorAt.truncatedTo(ChronoUnit.MILLIS).toString());
        }
        if (spec instanceof SinkSpec) {
            out.writeNumberField("lost", loss.messages());
            out.writeNumberField("gaps", loss.gaps());
        }
    }

    static String describe(Throwable failure) {
        Throwable cause = (failure instanceof CompletionException || failure instanceof ExecutionException)
                        && failure.getCause() != null
                ? failure.getCause()
                : failure;
        return Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    }
}

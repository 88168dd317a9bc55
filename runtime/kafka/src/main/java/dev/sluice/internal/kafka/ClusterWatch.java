package dev.sluice.internal.kafka;

import dev.sluice.internal.connector.ConnectorContext;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.jspecify.annotations.Nullable;

/**
 * Asks the cluster a question every few seconds, and reports whether it answers. Consumers and producers reconnect in
 * silence, so they cannot tell an idle cluster from a lost one.
 */
final class ClusterWatch implements AutoCloseable {
    /** What a connector asks beyond whether the cluster is there. It runs on the watch's thread. */
    interface Check {
        /** Whether the connector is at work, as against still setting up. It throws if something is wrong. */
        boolean isReady(Admin admin);
    }

    private static final Duration WHILE_WELL = Duration.ofSeconds(2);
    private static final Duration WHILE_NOT = Duration.ofSeconds(1);

    private final KafkaConnection connection;
    private final ConnectorContext context;
    private final Check check;
    private final Thread thread = Thread.ofVirtual().name("sluice-kafka-watch").unstarted(this::run);
    private final Semaphore wakeUps = new Semaphore(0);

    /** Complete while the cluster answers. */
    private volatile CompletableFuture<Void> reached = new CompletableFuture<>();

    private volatile @Nullable Admin admin;
    private volatile String problem = "the cluster has not answered yet";
    private volatile boolean closed;

    ClusterWatch(KafkaConnection connection, ConnectorContext context, Check check) {
        this.connection = connection;
        this.context = context;
        this.check = check;
    }

    void start() {
        thread.start();
    }

    /** Waits for up to {@code limit}, and gives whether the cluster answers. */
    boolean awaitCluster(Duration limit) {
        return KafkaErrors.waitFor(reached, limit);
    }

    /** Why the cluster was last out of reach. */
    String problem() {
        return problem;
    }

    /** It is there once the cluster has answered. */
    Admin admin() {
        return Objects.requireNonNull(admin);
    }

    void lookNow() {
        wakeUps.release();
    }

    private void run() {
        try {
            while (!closed) {
                var _ = wakeUps.tryAcquire((look() ? WHILE_WELL : WHILE_NOT).toMillis(), TimeUnit.MILLISECONDS);
                wakeUps.drainPermits();
            }
        } catch (InterruptedException closing) {
            // Only close() interrupts.
        } catch (Error e) {
            context.failed(KafkaErrors.describe(e));
        } finally {
            reached.cancel(false);
            if (admin != null) {
                // An interrupt would keep it from waiting for the client's thread.
                var _ = Thread.interrupted();
                admin().close(Duration.ZERO);
            }
        }
    }

    private boolean look() {
        try {
            reach();
            boolean ready = check.isReady(admin());
            if (ready) {
                context.connected();
            }
            return ready;
        } catch (RuntimeException e) {
            if (!closed) {
                context.disconnected(KafkaErrors.describe(e));
            }
            return false;
        }
    }

    private void reach() {
        try {
            if (!reached.isDone()) {
                KafkaGreeting.check(connection.address());
            }
            if (admin == null) {
                Map<String, Object> properties = connection.properties();
                // So that a call which has been given up on does not stay queued.
                properties.put("request.timeout.ms", (int) KafkaErrors.PATIENCE.toMillis());
                properties.put("default.api.timeout.ms", (int) KafkaErrors.PATIENCE.toMillis() + 1000);
                admin = Admin.create(properties);
            }
            askCluster();
            reached.complete(null);
        } catch (RuntimeException e) {
            problem = KafkaErrors.describe(e);
            if (reached.isDone()) {
                reached = new CompletableFuture<>();
            }
            throw e;
        }
    }

    /** A broker hangs up without a word on a client that speaks the wrong protocol, so this guesses at the cause. */
    private void askCluster() {
        KafkaAddress address = connection.address();
        Supplier<?> ask = () ->
                KafkaErrors.await(admin().describeCluster().nodes(), "the cluster at " + address.bootstrapServers());
        try {
            var _ = ask.get();
            return;
        } catch (KafkaErrors.NotYet e) {
            // One silence may be only a busy moment, unless nothing listens any more.
            KafkaGreeting.check(address);
        }
        try {
            var _ = ask.get();
        } catch (KafkaErrors.NotYet e) {
            KafkaAddress.Broker first = address.brokers().getFirst();
            if (reached.isDone()) {
                throw e;
            }
            if (address.secure() && KafkaGreeting.answersInTheClear(first)) {
                throw new KafkaErrors.NotYet(
                        first + " does not take TLS, so the url must begin with " + KafkaAddress.PLAIN);
            }
            throw new KafkaErrors.NotYet(
                    e.getMessage() + (connection.signsIn() ? ". It" : ". It may need 'username' and 'password', or")
                            + " may advertise an address that cannot be reached from here");
        }
    }

    @Override
    public void close() {
        closed = true;
        thread.interrupt();
        try {
            // Looking up a name cannot be interrupted.
            var _ = thread.join(KafkaErrors.PATIENCE);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}

package dev.sluice.internal.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.connector.ConnectorContext;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Stands in for the core, and keeps what a client reports. */
final class Reports implements ConnectorContext {
    private final BlockingQueue<String> reports = new LinkedBlockingQueue<>();

    static MqttBroker broker(int port, MqttBroker.Version version, int keepAliveSeconds) {
        return new MqttBroker(
                new MqttAddress(false, "127.0.0.1", port, null, null),
                null,
                null,
                new MqttTls(null, null, null),
                version,
                Duration.ofSeconds(keepAliveSeconds));
    }

    String next() throws InterruptedException {
        return reports.take();
    }

    /** Passes over failed attempts. */
    void awaitConnected() throws InterruptedException {
        for (String report; !(report = next()).equals("connected"); ) {
            assertThat(report).doesNotStartWith("failed");
        }
    }

    boolean isEmpty() {
        return reports.isEmpty();
    }

    @Override
    public String installation() {
        return "site";
    }

    @Override
    public String node() {
        return "node";
    }

    @Override
    public boolean isShared() {
        return false;
    }

    @Override
    public void connected() {
        reports.add("connected");
    }

    @Override
    public void disconnected(String error) {
        reports.add(error);
    }

    @Override
    public void failed(String error) {
        reports.add("failed: " + error);
    }

    @Override
    public void lag(long records) {}
}

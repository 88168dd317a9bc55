package dev.sluice.internal.connector;

import dev.sluice.internal.names.Schemes;
import java.util.List;

/**
 * A kind of broker. It is listed in {@code META-INF/services}, and found by the scheme of a connector's {@code url}.
 *
 * <p>The core owns these keys of the manifest: {@code url}, {@code channel}, a source's {@code decode} and
 * {@code store}, and a sink's {@code when}, {@code encode}, {@code topic} and {@code key}. A provider may read them, and
 * names its own. A sink may have {@code topic} or {@code key} only if {@link #sinkKeys} lists it.
 *
 * <p>Every project that has a connector loads every provider. So this class, and all that its methods but the two
 * {@code open} ones reach, must not load the client's classes. Those methods do no I/O, and any thread may call them.
 *
 * <p>{@code open} and {@code close} are called on a virtual thread, and never overlap for one connector. They may block
 * for a few seconds, but {@code open} does not wait for the broker: the client connects, and reconnects, in the
 * background, and reports to its {@link ConnectorContext}. If {@code open} throws, the core shows the message and tries
 * again with backoff. A connector is closed and opened anew when its settings or their secrets change.
 */
public interface ConnectorProvider extends Schemes.Handler {
    /** The keys that a source may have besides the core's, {@code topic} among them. */
    List<String> sourceKeys();

    /** The keys that a sink may have besides {@code url}, {@code channel}, {@code when} and {@code encode}. */
    List<String> sinkKeys();

    /**
     * Throws {@link ConnectorSettings#error} for what is wrong. It is called when the project is read, and again, with
     * the secrets, before each {@link #openSource}. It must read every file that the source will need, since only those
     * are deployed.
     */
    void checkSource(ConnectorSettings settings);

    /** As {@link #checkSource}. The sink's {@code topic} still has {@code {channel}} in it. */
    void checkSink(ConnectorSettings settings);

    /** Whether its sources may have {@code store: false}, which needs a broker that keeps what is not acknowledged. */
    default boolean canPassThrough() {
        return false;
    }

    /** Whether all the nodes on a store run this source. If not, one at a time does, as with a sink. */
    default boolean runsOnEveryNode(ConnectorSettings source) {
        return true;
    }

    /** What {@code {channel}} stands for in a sink's topic. */
    default String channelInTopic(String channel) {
        return channel;
    }

    /**
     * Whether {@code source} would surely receive what {@code sink} sends to {@code topic}: the broker is the same, and
     * the source subscribes to that topic. Both are this provider's, and have passed their checks.
     */
    boolean receives(ConnectorSettings source, ConnectorSettings sink, String topic);

    SourceClient openSource(ConnectorSettings settings, ConnectorContext context, Intake intake);

    SinkClient openSink(ConnectorSettings settings, ConnectorContext context);
}

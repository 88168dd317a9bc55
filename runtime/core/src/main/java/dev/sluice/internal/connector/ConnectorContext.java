package dev.sluice.internal.connector;

/**
 * Where a client runs, and whom it tells how it fares. Any thread may call it, and no call blocks. The core logs changes,
 * masks secrets in errors, and ignores what a closed client reports.
 */
public interface ConnectorContext {
    /**
     * Up to 12 letters and digits that stand for the store. They are the same on all its nodes and after a restart, and
     * differ between stores, so two sites that run one project can share a broker.
     */
    String installation();

    /** Up to 12 letters and digits that tell this node from others on the store, and are the same after a restart. */
    String node();

    /** Whether other nodes may use the store. One of them at a time runs a sink; for a source, its provider says. */
    boolean isShared();

    /** The broker is reached, and a source has subscribed. Until the first report a client counts as connecting. */
    void connected();

    /** The broker is lost or refuses, and the client goes on trying by itself, at least every 30 seconds. */
    void disconnected(String error);

    /** The client cannot go on. The core closes it, and opens another with backoff. */
    void failed(String error);

    /** How many records the broker holds that this source, on this node, has yet to acknowledge, if that is known. */
    void lag(long records);
}

package dev.sluice.api.port;

import java.time.InstantSource;

/** The ports of one invocation. What is done through them is charged to it. */
public interface Ports {
    KeyValue keyValue();

    /** The default is for a stand-in in a module's own tests. Sluice always has one. */
    default State state() {
        throw new UnsupportedOperationException("these ports have no state()");
    }

    Publisher publisher();

    /** The default is for a stand-in in a module's own tests. Sluice always has one. */
    default Scheduler scheduler() {
        throw new UnsupportedOperationException("these ports have no scheduler()");
    }

    Channels channels();

    Grants grants();

    Secrets secrets();

    OutboundHttp http();

    Log log();

    InstantSource clock();
}

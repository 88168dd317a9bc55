package dev.sluice.api.port;

import java.time.InstantSource;

/** The ports of one invocation. What is done through them is charged to it. */
public interface Ports {
    KeyValue keyValue();

    Publisher publisher();

    Channels channels();

    Grants grants();

    Secrets secrets();

    OutboundHttp http();

    Log log();

    InstantSource clock();
}

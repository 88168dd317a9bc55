package dev.sluice.internal.server;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.UUID;

/** What tells a node from others, and stays the same when it is restarted. A broker keeps its session under that. */
final class NodeName {
    static final String VARIABLE = "SLUICE_NODE";

    private NodeName() {}

    static String of(ServerBuilder settings) {
        String given = settings.variables().getOrDefault(VARIABLE, "");
        if (!given.isEmpty()) {
            return given;
        }
        // With no port of its own, nothing lasting tells two nodes of one host apart.
        return hostName() + "/"
                + (settings.port == 0 && settings.backend.contains("://")
                        ? UUID.randomUUID()
                        : settings.host + ":" + settings.port);
    }

    private static String hostName() {
        try {
            return InetAddress.getLocalHost().getHostName();
        } catch (UnknownHostException e) {
            // It begins with the name that did not resolve.
            return String.valueOf(e.getMessage());
        }
    }
}

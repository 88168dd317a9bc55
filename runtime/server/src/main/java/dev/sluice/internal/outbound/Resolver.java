package dev.sluice.internal.outbound;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;

/** Looks up host names. */
@FunctionalInterface
interface Resolver {
    Resolver SYSTEM = name -> List.of(InetAddress.getAllByName(name));

    /** At least one address. It may block. */
    List<InetAddress> resolve(String name) throws UnknownHostException;
}

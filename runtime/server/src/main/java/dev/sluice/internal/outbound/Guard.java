package dev.sluice.internal.outbound;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.manifest.AllowList;
import java.net.InetAddress;
import java.util.List;

/** Decides which addresses a function may connect to. */
final class Guard {
    private Guard() {}

    /**
     * Those of a host's addresses that are public or listed, in their order.
     *
     * @throws ModuleException if there is none
     */
    static List<InetAddress> permitted(HttpUrl url, List<InetAddress> addresses, AllowList allowed) {
        List<InetAddress> permitted = addresses.stream()
                .filter(address -> {
                    AddressKind kind = AddressKind.of(address);
                    return kind == AddressKind.PUBLIC
                            || (kind.isHost() && allowed.lists(url.host(), address, url.port()));
                })
                .toList();
        if (permitted.isEmpty()) {
            // The address itself is not told, so that a function cannot map the private network by name.
            AddressKind kind = AddressKind.of(addresses.getFirst());
            String verb = url.host().address() == null ? " resolves to " : " is ";
            String fix = kind.isHost()
                    ? "; to allow it, add \"" + url.hostAndPort() + "\" to outbound.allow in sluice.yaml"
                    : "";
            throw new ModuleException("refused, because " + url.host() + verb + kind.description + fix);
        }
        return permitted;
    }
}

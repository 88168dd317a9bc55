package dev.sluice.internal.outbound;

import dev.sluice.internal.names.AddressRange;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** What an address is for, after IANA's registries of special-purpose addresses. The first kind that fits counts. */
enum AddressKind {
    UNSPECIFIED("the unspecified address", "0.0.0.0/32", "::/128"),
    MULTICAST("a multicast or broadcast address", "224.0.0.0/4", "255.255.255.255/32", "ff00::/8"),
    LOOPBACK("a loopback address", "127.0.0.0/8", "::1/128"),
    LINK_LOCAL("a link-local address", "169.254.0.0/16", "fe80::/10"),
    PRIVATE(
            "a private address",
            "10.0.0.0/8",
            "172.16.0.0/12",
            "192.168.0.0/16",
            "100.64.0.0/10", // Carrier-grade NAT
            "168.63.129.16/32", // Looks public, but in Azure it is the virtual machine's own host
            "fc00::/7",
            "fec0::/10"),
    RESERVED(
            "a reserved address",
            "0.0.0.0/8",
            "192.0.0.0/24",
            "192.0.2.0/24",
            "192.88.99.0/24",
            "198.18.0.0/15",
            "198.51.100.0/24",
            "203.0.113.0/24",
            "240.0.0.0/4",
            "2001::/23", // Teredo tunnels among others
            "2001:db8::/32",
            "3fff::/20"),
    PUBLIC("a public address", "0.0.0.0/0", "2000::/3");

    private static final AddressRange NAT64 = AddressRange.parse("64:ff9b::/96");
    private static final AddressRange SIX_TO_FOUR = AddressRange.parse("2002::/16");

    final String description;

    @SuppressWarnings("ImmutableEnumChecker") // The list is unmodifiable.
    private final List<AddressRange> ranges;

    AddressKind(String description, String... ranges) {
        this.description = description;
        this.ranges = Stream.of(ranges).map(AddressRange::parse).toList();
    }

    static AddressKind of(InetAddress address) {
        InetAddress destination = destinationOf(address);
        return Stream.of(values())
                .filter(kind -> kind.ranges.stream().anyMatch(range -> range.contains(destination)))
                .findFirst()
                .orElse(RESERVED);
    }

    /** Whether it names one machine, and so can be allowed. */
    boolean isHost() {
        return this != UNSPECIFIED && this != MULTICAST;
    }

    /** The IPv4 address that an IPv6 one carries and leads to, or else the address itself. */
    private static InetAddress destinationOf(InetAddress address) {
        byte[] bytes = address.getAddress();
        if (NAT64.contains(address)) {
            bytes = Arrays.copyOfRange(bytes, 12, 16);
        } else if (SIX_TO_FOUR.contains(address)) {
            bytes = Arrays.copyOfRange(bytes, 2, 6);
        }
        try {
            // This also unwraps an IPv4-mapped address.
            return InetAddress.getByAddress(bytes);
        } catch (UnknownHostException e) {
            throw new AssertionError("an address has 4 or 16 bytes", e);
        }
    }
}

package dev.sluice.internal.manifest;

import dev.sluice.internal.names.AddressRange;
import dev.sluice.internal.names.Host;
import dev.sluice.internal.names.InvalidNameException;
import java.net.InetAddress;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code outbound.allow}: the places off the public internet that functions may call. */
public record AllowList(List<Rule> rules) {
    public static final AllowList EMPTY = new AllowList(List.of());

    private static final int ANY_PORT = 0;
    private static final Pattern HOST_AND_PORT = Pattern.compile("(?<host>\\[.*]|[^:]*)(?::(?<port>[^:]*))?");

    /** Whether a connection to {@code address}, which is what {@code host} resolved to, is listed. */
    public boolean lists(Host host, InetAddress address, int port) {
        return rules.stream().anyMatch(rule -> rule.matches(host, address, port));
    }

    /** One entry. */
    public sealed interface Rule {
        boolean matches(Host host, InetAddress address, int port);

        /**
         * Reads a host, an address, either with a port, or a CIDR range.
         *
         * @throws InvalidNameException if it is none of them
         */
        static Rule parse(String text) {
            if (text.contains("://")) {
                throw new InvalidNameException("leave out the scheme and the path, as in \"localhost:9000\"");
            } else if (text.contains("*")) {
                throw new InvalidNameException("there are no wildcards; list each host, or a range such as 10.0.0.0/8");
            } else if (text.contains("/")) {
                return new Range(AddressRange.parse(text));
            }
            Matcher parts = HOST_AND_PORT.matcher(text);
            if (!parts.matches()) {
                return new Place(Host.parse("[" + text + "]"), ANY_PORT);
            }
            Host host = Host.parse(parts.group("host"));
            if (host.address() != null && !text.startsWith("[") && !host.name().equals(parts.group("host"))) {
                throw new InvalidNameException("write a host or an address in full, as in \"127.0.0.1:9000\"");
            }
            String port = parts.group("port");
            if (port != null && (!port.matches("[1-9]\\d{0,4}") || Integer.parseInt(port) > 65_535)) {
                throw new InvalidNameException("the port must be from 1 to 65535; leave it out to allow every port");
            }
            return new Place(host, port == null ? ANY_PORT : Integer.parseInt(port));
        }
    }

    /** A name stands for whatever it resolves to, and an address for whichever name leads to it. */
    private record Place(Host listed, int listedPort) implements Rule {
        @Override
        public boolean matches(Host host, InetAddress address, int port) {
            return (listedPort == ANY_PORT || listedPort == port)
                    && (listed.equals(host) || address.equals(listed.address()));
        }
    }

    private record Range(AddressRange range) implements Rule {
        @Override
        public boolean matches(Host host, InetAddress address, int port) {
            return range.contains(address);
        }
    }
}

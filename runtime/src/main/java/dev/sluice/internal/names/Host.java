package dev.sluice.internal.names;

import java.net.IDN;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The host in a URL, in the one spelling that it is compared and looked up by. Reading one never asks a resolver.
 *
 * @param name in lower-case ASCII; an IPv6 address has no brackets
 * @param address null unless the host is an address
 */
public record Host(String name, @Nullable InetAddress address) {
    private static final Pattern NAME = Pattern.compile("[a-z0-9_-]++(\\.[a-z0-9_-]++)*+");

    /** Browsers and resolvers take such a host for an address: 2130706433, 0x7f.1 and 0177.0.0.1 are all 127.0.0.1. */
    private static final Pattern ENDS_IN_NUMBER = Pattern.compile("(.*\\.)?(\\d+|0x\\p{XDigit}*)");

    private static final int MAX_LENGTH = 253;

    /**
     * Reads a name, an IPv4 address, or an IPv6 address in brackets.
     *
     * @throws InvalidNameException if it is none of them
     */
    public static Host parse(String text) {
        try {
            if (text.matches("\\[[\\p{XDigit}:.]{2,45}]")) {
                return of(Inet6Address.ofLiteral(text));
            }
            String name = text.length() > MAX_LENGTH
                    ? ""
                    : IDN.toASCII(text).toLowerCase(Locale.ROOT).replaceFirst("\\.$", "");
            if (NAME.matcher(name).matches()) {
                return ENDS_IN_NUMBER.matcher(name).matches()
                        ? of(Inet4Address.ofPosixLiteral(name))
                        : new Host(name, null);
            }
        } catch (IllegalArgumentException e) {
            throw invalid();
        }
        throw invalid();
    }

    public static Host of(InetAddress address) {
        // A URL has no place for the zone of an IPv6 address.
        return new Host(address.getHostAddress().replaceFirst("%.*", ""), address);
    }

    private static InvalidNameException invalid() {
        return new InvalidNameException("the host is neither a name nor an address");
    }

    /** As it is written in a URL. */
    @Override
    public String toString() {
        return address instanceof Inet6Address ? "[" + name + "]" : name;
    }
}

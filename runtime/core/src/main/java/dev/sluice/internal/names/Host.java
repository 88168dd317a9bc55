package dev.sluice.internal.names;

import dev.sluice.internal.url.WebHosts;
import java.net.Inet6Address;
import java.net.InetAddress;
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

    private static final int MAX_LENGTH = 253;

    /**
     * Reads a name, an IPv4 address, or an IPv6 address in brackets.
     *
     * @throws InvalidNameException if it is none of them
     */
    public static Host parse(String text) {
        // Browsers and resolvers take 2130706433, 0x7f.1 and 0177.0.0.1 all for 127.0.0.1, and so does this.
        String canonical = text.length() > MAX_LENGTH || text.contains("%") ? null : WebHosts.parse(text, true);
        String name = canonical == null ? "" : canonical.replaceFirst("\\.$", "");
        if (name.matches("\\[.*]|\\d+(\\.\\d+){3}")) {
            return of(InetAddress.ofLiteral(name));
        } else if (!NAME.matcher(name).matches()) {
            throw new InvalidNameException("the host is neither a name nor an address");
        }
        return new Host(name, null);
    }

    public static Host of(InetAddress address) {
        // A URL has no place for the zone of an IPv6 address.
        return new Host(address.getHostAddress().replaceFirst("%.*", ""), address);
    }

    /** As it is written in a URL. */
    @Override
    public String toString() {
        return address instanceof Inet6Address ? "[" + name + "]" : name;
    }
}

package dev.sluice.internal.names;

import java.math.BigInteger;
import java.net.InetAddress;

/** The addresses whose first {@code bits} are those of {@code base}. */
public record AddressRange(InetAddress base, int bits) {
    /**
     * Reads CIDR notation, such as {@code 10.0.0.0/8} or {@code fd00::/8}.
     *
     * @throws InvalidNameException if it is not that
     */
    public static AddressRange parse(String text) {
        String[] parts = text.split("/", -1);
        if (parts.length == 2 && parts[0].matches("\\d+(\\.\\d+){3}|.*:.*") && parts[1].matches("\\d{1,3}")) {
            InetAddress base = Host.parse(parts[0].contains(":") ? "[" + parts[0] + "]" : parts[0])
                    .address();
            int bits = Integer.parseInt(parts[1]);
            if (base != null && bits <= width(base)) {
                return new AddressRange(base, bits);
            }
        }
        throw new InvalidNameException("a range is an address and a number of bits, as in 10.0.0.0/8 or fd00::/8");
    }

    public boolean contains(InetAddress address) {
        return width(address) == width(base) && prefix(address).equals(prefix(base));
    }

    private BigInteger prefix(InetAddress address) {
        return new BigInteger(1, address.getAddress()).shiftRight(width(address) - bits);
    }

    private static int width(InetAddress address) {
        return address.getAddress().length * Byte.SIZE;
    }
}

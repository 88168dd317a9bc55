package dev.sluice.internal.standard.support;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;

/** Writes the little ASN.1 that keys need. */
public final class Der {
    public static final int BIT_STRING = 0x03;
    public static final int OCTET_STRING = 0x04;
    public static final int SEQUENCE = 0x30;

    private Der() {}

    /** A value of less than 64 KiB. */
    public static byte[] value(int tag, byte[]... parts) {
        byte[] content = joined(parts);
        int length = content.length;
        byte[] size = length < 128
                ? new byte[] {(byte) length}
                : length < 256
                        ? new byte[] {(byte) 0x81, (byte) length}
                        : new byte[] {(byte) 0x82, (byte) (length >> 8), (byte) length};
        return joined(new byte[] {(byte) tag}, size, content);
    }

    /** A public key in SPKI. {@code algorithm} is what its AlgorithmIdentifier holds, in hex. */
    public static byte[] spki(String algorithm, byte[] key) {
        return value(SEQUENCE, value(SEQUENCE, hex(algorithm)), value(BIT_STRING, new byte[1], key));
    }

    /** A private key in PKCS #8. */
    public static byte[] pkcs8(String algorithm, byte[] key) {
        return value(SEQUENCE, hex("020100"), value(SEQUENCE, hex(algorithm)), value(OCTET_STRING, key));
    }

    public static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits);
    }

    public static byte[] joined(byte[]... parts) {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        for (byte[] part : parts) {
            whole.writeBytes(part);
        }
        return whole.toByteArray();
    }
}

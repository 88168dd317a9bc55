package dev.sluice.internal.manifest;

import java.util.Locale;

/** How a broker's bytes stand for a message: a source's {@code decode}, and a sink's {@code encode}. */
public enum PayloadFormat {
    JSON,
    TEXT,
    BASE64,
    CBOR;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}

package dev.sluice.internal.text;

import java.io.IOException;

/** Bytes that are not text in the encoding they were read with. */
public final class EncodingException extends IOException {
    private static final long serialVersionUID = 1L;

    EncodingException(String message) {
        super(message);
    }
}

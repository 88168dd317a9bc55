package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import java.util.ArrayList;
import java.util.List;

/** A call of one of the script's {@code ops}. */
record Op(String name, List<byte[]> arguments) {
    /** An argument that is neither bytes nor JSON goes as its text. */
    static Op of(String name, Object... arguments) {
        List<byte[]> encoded = new ArrayList<>(arguments.length);
        for (Object argument : arguments) {
            encoded.add(
                    switch (argument) {
                        case byte[] bytes -> bytes;
                        case Json json -> json.bytes();
                        default -> argument.toString().getBytes(UTF_8);
                    });
        }
        return new Op(name, encoded);
    }

    long bytes() {
        long bytes = 0;
        for (byte[] argument : arguments) {
            bytes += argument.length;
        }
        return bytes;
    }
}

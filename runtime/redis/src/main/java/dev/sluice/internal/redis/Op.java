package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A call of one of the script's {@code ops}. An argument that is neither bytes nor JSON goes as its text. */
record Op(String name, Kind kind, List<byte[]> arguments) {
    /** The script knows each by its first letter. */
    enum Kind {
        /** It can be made again, so no receipt keeps its reply. */
        READ,
        /** Someone relies on it, so it needs the replicas that the address asks for. */
        WRITE,
        /** It writes, but a failover that loses it does no harm. */
        CHORE
    }

    static Op read(String name, Object... arguments) {
        return of(name, Kind.READ, arguments);
    }

    static Op write(String name, Object... arguments) {
        return of(name, Kind.WRITE, arguments);
    }

    static Op chore(String name, Object... arguments) {
        return of(name, Kind.CHORE, arguments);
    }

    private static Op of(String name, Kind kind, Object... arguments) {
        List<byte[]> encoded = new ArrayList<>(arguments.length);
        for (Object argument : arguments) {
            encoded.add(
                    switch (argument) {
                        case byte[] bytes -> bytes;
                        case Json json -> json.bytes();
                        default -> argument.toString().getBytes(UTF_8);
                    });
        }
        return new Op(name, kind, encoded);
    }

    long bytes() {
        long bytes = 0;
        for (byte[] argument : arguments) {
            bytes += argument.length;
        }
        return bytes;
    }

    /** Whether this read may give another answer once that op has run. Each names its key first, unless it has a range. */
    boolean isChangedBy(Op later) {
        return later.kind == Kind.WRITE
                && (arguments.size() != 1
                        || (!later.arguments.isEmpty()
                                && Arrays.equals(arguments.getFirst(), later.arguments.getFirst())));
    }
}

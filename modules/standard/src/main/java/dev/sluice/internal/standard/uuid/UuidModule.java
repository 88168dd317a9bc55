package dev.sluice.internal.standard.uuid;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.ScriptValue;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.standard.support.Digests;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.UUID;

/** UUIDs, as npm's uuid makes and checks them. */
public final class UuidModule implements SluiceModule {
    private static final String NIL = "00000000-0000-0000-0000-000000000000";
    private static final String MAX = "ffffffff-ffff-ffff-ffff-ffffffffffff";
    private static final String FORM =
            "(?i)[\\da-f]{8}-[\\da-f]{4}-[1-8][\\da-f]{3}-[89ab][\\da-f]{3}-[\\da-f]{12}|" + NIL + "|" + MAX;

    @Override
    public String name() {
        return "uuid";
    }

    @Override
    public void define(Exports exports) {
        exports.function("v3", call -> named(call, "MD5", 3));
        exports.function("v4", _ -> UUID.randomUUID().toString());
        exports.function("v5", call -> named(call, "SHA-1", 5));
        exports.function("v7", call -> {
            UUID random = UUID.randomUUID();
            return stamped(
                    (call.ports().clock().millis() << 16) | (random.getMostSignificantBits() & 0xFFFF),
                    random.getLeastSignificantBits(),
                    7);
        });
        exports.function("validate", call -> isValid(call.argument(0, "uuid")));
        exports.function("version", call -> parse(call.argument(0, "uuid")).version());
        exports.constant("NIL", NIL);
        exports.constant("MAX", MAX);
        for (String version : List.of("v3", "v5")) {
            exports.constant(version + ".DNS", "6ba7b810-9dad-11d1-80b4-00c04fd430c8");
            exports.constant(version + ".URL", "6ba7b811-9dad-11d1-80b4-00c04fd430c8");
        }
    }

    private static String named(Call call, String hash, int version) {
        byte[] name = call.argument(0, "name").asBytes();
        UUID namespace = parse(call.argument(1, "namespace"));
        ByteBuffer digest = ByteBuffer.wrap(Digests.hash(
                hash,
                ByteBuffer.allocate(16 + name.length)
                        .putLong(namespace.getMostSignificantBits())
                        .putLong(namespace.getLeastSignificantBits())
                        .put(name)
                        .array()));
        return stamped(digest.getLong(), digest.getLong(), version);
    }

    /** Sets the version and the variant of RFC 9562. */
    private static String stamped(long high, long low, int version) {
        return new UUID((high & ~0xF000L) | ((long) version << 12), (low & ~(3L << 62)) | Long.MIN_VALUE).toString();
    }

    private static boolean isValid(Argument uuid) {
        return uuid.value().kind() == ScriptValue.Kind.STRING && uuid.asString().matches(FORM);
    }

    private static UUID parse(Argument uuid) {
        if (!isValid(uuid)) {
            throw uuid.invalid("a UUID");
        }
        return UUID.fromString(uuid.asString());
    }
}

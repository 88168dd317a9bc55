package dev.sluice.internal.standard.json;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.schema.Fault;
import dev.sluice.internal.schema.InvalidSchemaException;
import dev.sluice.internal.schema.JsonSchema;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.SequencedMap;

/** Checks, converts and compares JSON values. {@code seal} and {@code reader} are in json.js, beside the values. */
public final class JsonModule implements SluiceModule {
    private static final int MAX_CACHED_SCHEMAS = 32;

    private record Validation(boolean valid, List<Fault> errors) {}

    @Override
    public String name() {
        return "json";
    }

    @Override
    public void define(Exports exports) {
        SequencedMap<Json, JsonSchema> schemas = new LinkedHashMap<>(16, 0.75f, true);
        exports.function("validate", call -> {
            List<Fault> faults = schema(call, schemas).validate(value(call, 1).bytes());
            return faults.isEmpty() ? Json.trusted("{\"valid\":true,\"errors\":[]}") : new Validation(false, faults);
        });
        exports.function("coerce", call -> new Coercion(schema(call, schemas).source(), call).apply(value(call, 1)));
        exports.function(
                "parse", call -> Json.parse(withoutMark(call.argument(0, "text").asBytes())));
        exports.function("equal", call -> isEqual(call.argument(0, "a"), call.argument(1, "b")));
        exports.function("hash", call -> Canonical.sha256(value(call, 0)));
        exports.glue("json.js");
    }

    private static Json value(Call call, int index) {
        return call.argument(index, "value").asJson();
    }

    private static JsonSchema schema(Call call, SequencedMap<Json, JsonSchema> cache) {
        try {
            JsonSchema schema = cache.computeIfAbsent(
                    call.argument(0, "schema").asJson(),
                    json -> JsonSchema.compile("schema", json.toString(), _ -> Optional.empty()));
            if (cache.size() > MAX_CACHED_SCHEMAS) {
                cache.pollFirstEntry();
            }
            return schema;
        } catch (InvalidSchemaException e) {
            throw new ModuleException("TypeError", "schema is not valid: " + e.getMessage());
        }
    }

    private static boolean isEqual(Argument a, Argument b) {
        return (a.isMissing() || b.isMissing())
                ? a.value().kind() == b.value().kind()
                : Canonical.of(a.asJson()).equals(Canonical.of(b.asJson()));
    }

    private static byte[] withoutMark(byte[] text) {
        boolean marked = text.length >= 3 && text[0] == (byte) 0xEF && text[1] == (byte) 0xBB && text[2] == (byte) 0xBF;
        return marked ? Arrays.copyOfRange(text, 3, text.length) : text;
    }
}

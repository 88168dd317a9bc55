package dev.sluice.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;

/** Writes JSON that may enclose messages without parsing them. */
public final class JsonOutput {

    private JsonOutput() {}

    @FunctionalInterface
    public interface Content {
        void writeTo(JsonGenerator out) throws IOException;
    }

    public static Json value(Content content) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(128);
        try (JsonGenerator out = Jackson.TOKENS.createGenerator(bytes)) {
            content.writeTo(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Json.trusted(bytes.toByteArray());
    }

    /** An object with the {@code members} written. */
    public static Json object(Content members) {
        return value(out -> {
            out.writeStartObject();
            members.writeTo(out);
            out.writeEndObject();
        });
    }

    public static void writeJsonField(JsonGenerator out, String name, Json value) throws IOException {
        out.writeFieldName(name);
        out.writeRawValue(value.toString());
    }

    public static void writeListField(JsonGenerator out, String name, List<String> items) throws IOException {
        out.writeFieldName(name);
        out.writeArray(items.toArray(String[]::new), 0, items.size());
    }

    public static void writeMapField(JsonGenerator out, String name, Map<String, String> members) throws IOException {
        out.writeObjectFieldStart(name);
        for (Map.Entry<String, String> member : members.entrySet()) {
            out.writeStringField(member.getKey(), member.getValue());
        }
        out.writeEndObject();
    }
}

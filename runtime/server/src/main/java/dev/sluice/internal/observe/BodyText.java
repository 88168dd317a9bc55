package dev.sluice.internal.observe;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The start of a body, to be shown as text, and the {@code size} of all of it. */
@SuppressWarnings("ArrayRecordComponent") // It is handed over, never compared.
public record BodyText(byte[] start, int size) {
    private static final int MAX_CONTINUATION_BYTES = 3;

    /** The cut splits no character. */
    public static BodyText of(byte[] body, int maxBytes) {
        if (body.length <= maxBytes) {
            return new BodyText(body, body.length);
        }
        int end = maxBytes;
        while (end > maxBytes - MAX_CONTINUATION_BYTES && (body[end] & 0xC0) == 0x80) {
            end--;
        }
        return new BodyText(Arrays.copyOf(body, end), body.length);
    }

    /** The text, if the bytes are UTF-8 and have no NUL. */
    public static Optional<String> decode(byte[] bytes) {
        try {
            return Optional.of(UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString())
                    .filter(text -> text.indexOf(0) < 0);
        } catch (CharacterCodingException e) {
            return Optional.empty();
        }
    }

    /** Writes the member {@code body}, passing its text through {@code shown}. */
    public void writeField(JsonGenerator out, UnaryOperator<String> shown) throws IOException {
        out.writeObjectFieldStart("body");
        out.writeStringField("text", decode(start).map(shown).orElse(null));
        out.writeNumberField("bytes", size);
        out.writeBooleanField("complete", start.length == size);
        out.writeEndObject();
    }
}

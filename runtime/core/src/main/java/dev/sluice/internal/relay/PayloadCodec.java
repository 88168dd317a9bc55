package dev.sluice.internal.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.internal.json.Jackson;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.PayloadFormat;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.text.Quantities;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Base64;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Between a broker's bytes and a message. */
public final class PayloadCodec {
    /** Trying again will not help. */
    public static final class Unfit extends Exception {
        private static final long serialVersionUID = 1L;

        Unfit(String problem) {
            super(problem, null, false, false);
        }

        String problem() {
            return String.valueOf(getMessage());
        }
    }

    private static final String TOO_LARGE =
            "the record is larger than " + Quantities.formatBytes(SizeLimits.MAX_MESSAGE_BYTES);

    private PayloadCodec() {}

    static Json decode(PayloadFormat format, byte @Nullable [] payload) throws Unfit {
        if (payload == null) {
            return Json.NULL;
        } else if (payload.length > SizeLimits.MAX_MESSAGE_BYTES) {
            throw new Unfit(TOO_LARGE);
        }
        try {
            return switch (format) {
                case JSON -> Json.parse(payload);
                case TEXT -> string(textOf(payload).orElseThrow(() -> new Unfit("the record is not UTF-8 text")));
                case BASE64 -> string(Base64.getEncoder().encodeToString(payload));
                case CBOR -> fromCbor(payload);
            };
        } catch (JsonSyntaxException e) {
            throw new Unfit("the record is not JSON: " + e.getMessage());
        }
    }

    public static byte[] encode(PayloadFormat format, Json message) throws Unfit {
        return switch (format) {
            case JSON -> message.bytes();
            case TEXT -> stringIn(message).map(text -> text.getBytes(UTF_8)).orElseGet(message::bytes);
            case BASE64 -> fromBase64(message);
            case CBOR -> toCbor(message);
        };
    }

    /** Empty unless they are well-formed UTF-8. */
    static Optional<String> textOf(byte[] bytes) {
        try {
            return Optional.of(UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
        } catch (CharacterCodingException e) {
            return Optional.empty();
        }
    }

    static Json string(String text) {
        return JsonOutput.value(out -> out.writeString(text));
    }

    private static Optional<String> stringIn(Json message) {
        return JsonTrees.read(message).filter(JsonNode::isTextual).map(JsonNode::textValue);
    }

    private static byte[] fromBase64(Json message) throws Unfit {
        Unfit unfit = new Unfit("'encode: base64' needs a message that is a Base64 string");
        try {
            return Base64.getDecoder().decode(stringIn(message).orElseThrow(() -> unfit));
        } catch (IllegalArgumentException e) {
            throw unfit;
        }
    }

    private static Json fromCbor(byte[] payload) throws Unfit {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(2 * payload.length);
        try (JsonParser in = Jackson.cbor().createParser(payload);
                JsonGenerator out = Jackson.TOKENS.createGenerator(bytes)) {
            do {
                JsonToken token = in.nextToken();
                if (token == null) {
                    throw new Unfit("the record is not CBOR: it ends too soon");
                } else if (in.getParsingContext().getNestingDepth() > Json.MAX_DEPTH) {
                    throw new Unfit("the record nests deeper than " + Json.MAX_DEPTH);
                } else if (bytes.size() > SizeLimits.MAX_MESSAGE_BYTES) {
                    // References to earlier strings can make a small record huge.
                    throw new Unfit(TOO_LARGE + " as JSON");
                } else if (token == JsonToken.VALUE_NUMBER_FLOAT && in.isNaN()) {
                    out.writeNull();
                } else {
                    out.copyCurrentEvent(in);
                }
            } while (!in.getParsingContext().inRoot());
            // A string is read only when it is asked for, so this comes last.
            if (in.nextToken() != null) {
                throw new Unfit("the record is not CBOR: more follows its value");
            }
        } catch (IOException | RuntimeException e) {
            throw new Unfit("the record is not CBOR: "
                    + (e instanceof JsonProcessingException parsing
                            ? parsing.getOriginalMessage()
                            : "it is malformed"));
        }
        return Json.trusted(bytes.toByteArray());
    }

    /** From a tree, so that lengths are definite: small decoders often take nothing else. */
    private static byte[] toCbor(Json message) throws Unfit {
        try {
            return Jackson.cbor().writeValueAsBytes(Jackson.plain().readTree(message.bytes()));
        } catch (IOException e) {
            throw new Unfit("the message has a number or a name that is too long for CBOR");
        }
    }
}

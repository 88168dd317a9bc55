package dev.sluice.internal.standard.buffer;

import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.standard.support.ByteEncoding;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Conversions between text and bytes. buffer.js gives them the shapes of Node and the web. */
public final class BufferModule implements SluiceModule {
    @Override
    public String name() {
        return "buffer";
    }

    @Override
    public List<String> globals() {
        return List.of("TextEncoder", "TextDecoder");
    }

    @Override
    public void define(Exports exports) {
        exports.function(
                "from", call -> encoding(call).toBytes(call.argument(0, "text").asString()));
        exports.function("decode", BufferModule::decode);
        exports.function(
                "charsetName", call -> charsetName(call.argument(0, "label").asString()));
        exports.glue("buffer.js");
    }

    /** Null if the bytes are malformed and that is not to be mended. */
    private static @Nullable String decode(Call call) {
        CodingErrorAction onError =
                call.argument(2, "fatal").asBoolean() ? CodingErrorAction.REPORT : CodingErrorAction.REPLACE;
        try {
            return Charset.forName(call.argument(1, "encoding").asString())
                    .newDecoder()
                    .onMalformedInput(onError)
                    .onUnmappableCharacter(onError)
                    .decode(ByteBuffer.wrap(call.argument(0, "input").asBytes()))
                    .toString();
        } catch (CharacterCodingException e) {
            return null;
        }
    }

    /** The name that the web gives the encoding with this label, or null if there is none. */
    private static @Nullable String charsetName(String label) {
        String name = label.strip().toLowerCase(Locale.ROOT);
        if (name.matches("latin1|iso-8859-1|(us-)?ascii")) {
            return "windows-1252";
        }
        Charset charset = Charset.forName(name.equals("utf-16") ? "utf-16le" : name, null);
        return charset == null ? null : charset.name().toLowerCase(Locale.ROOT);
    }

    private static ByteEncoding encoding(Call call) {
        return ByteEncoding.of(call.argument(1, "encoding"), ByteEncoding.UTF8);
    }
}

package dev.sluice.cli.common;

import dev.sluice.internal.text.Encodings;
import dev.sluice.internal.text.JsonDocuments;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** How a command reads users' data from files and standard input. */
public final class InputOptions {
    public static final String STANDARD_INPUT = "-";

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            converter = CharsetName.class,
            description = "The input's encoding, such as windows-1252. UTF-8 and UTF-16 need no mention.")
    @Nullable
    Charset encoding;

    public boolean isEncodingGiven() {
        return encoding != null;
    }

    /** The input of that name, as UTF-8. */
    public InputStream open(Terminal terminal, String name) throws IOException {
        if (name.equals(STANDARD_INPUT)) {
            return Encodings.toUtf8(terminal.in(), encoding);
        }
        Path file = Path.of(name);
        if (!Files.isReadable(file) || Files.isDirectory(file)) {
            throw new IOException(
                    Files.isDirectory(file)
                            ? "is a folder"
                            : Files.exists(file) ? "permission denied" : "no such file");
        }
        return Encodings.toUtf8(new FileInputStream(name), encoding);
    }

    /** What messages call the input of that name. */
    public static String label(String name) {
        return name.equals(STANDARD_INPUT) ? "stdin" : name;
    }

    public static String describe(String name, JsonDocuments.Fault fault) {
        String hint = fault.problem().startsWith("byte 0x")
                ? "; name the input's encoding with --encoding, as in --encoding windows-1252"
                : "";
        return "%s: line %d, column %d: %s%s"
                .formatted(label(name), fault.line(), fault.column(), fault.problem(), hint);
    }

    static final class CharsetName implements ITypeConverter<Charset> {
        @Override
        public Charset convert(String name) {
            Charset charset =
                    Charset.forName(name.replaceFirst("(?i)^latin-", "latin").replaceFirst("(?i)-sig$", ""), null);
            if (charset == null) {
                throw new TypeConversionException("'" + name + "' is not a known encoding");
            }
            return charset;
        }
    }
}

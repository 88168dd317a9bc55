package dev.sluice.internal.store.transfer;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import dev.sluice.api.Json;
import dev.sluice.internal.json.Jackson;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.store.Item;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** JSON Lines: one that gives the format, one for each item, and one that counts them, to show that none is missing. */
final class ExportFile {
    private static final int FORMAT = 2;
    private static final String FIRST_TYPE = "sluice-export";
    private static final String LAST_TYPE = "end";
    private static final ObjectReader LINES = Jackson.plain().reader(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private ExportFile() {}

    /** Writes the items that {@code source} gives, and says how many there were. */
    static long write(OutputStream destination, Consumer<Consumer<Item>> source) throws IOException {
        try {
            OutputStream out = new BufferedOutputStream(destination, 1 << 16);
            AtomicLong items = new AtomicLong();
            writeLine(out, frame(FIRST_TYPE, "format", FORMAT));
            source.accept(item -> {
                writeLine(out, ItemLines.write(item));
                items.incrementAndGet();
            });
            writeLine(out, frame(LAST_TYPE, "items", items.get()));
            out.flush();
            return items.get();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private static Json frame(String type, String member, long value) {
        return JsonOutput.object(out -> {
            out.writeStringField("type", type);
            out.writeNumberField(member, value);
        });
    }

    private static void writeLine(OutputStream out, Json line) {
        try {
            out.write(line.bytes());
            out.write('\n');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Gives each item. An error names the line at fault. */
    static void read(Path file, Consumer<Item> action) throws IOException {
        long number = 1;
        try (BufferedReader lines = Files.newBufferedReader(file)) {
            checkFirst(file, lines.readLine());
            long lastTimetoken = 0;
            for (String text = lines.readLine(); text != null; text = lines.readLine()) {
                number++;
                JsonNode line = LINES.readTree(text);
                if (line.path("type").asText().equals(LAST_TYPE)) {
                    if (line.path("items").asLong(-1) != number - 2 || lines.readLine() != null) {
                        throw new IllegalArgumentException("lines have been added or removed since the export");
                    }
                    return;
                }
                Item item = ItemLines.read(line);
                if (item instanceof Item.Logged logged) {
                    if (logged.entry().timetoken() <= lastTimetoken) {
                        throw new IllegalArgumentException("messages must be in order of timetoken");
                    }
                    lastTimetoken = logged.entry().timetoken();
                }
                action.accept(item);
            }
            throw new IOException(file + " is cut short after line " + number);
        } catch (CharacterCodingException e) {
            throw new IOException(file + " is not a Sluice export or backup: it is not UTF-8 text");
        } catch (JsonProcessingException e) {
            throw new IOException(file + ":" + number + ": the line is not JSON; is the file cut short?");
        } catch (IllegalArgumentException e) {
            throw new IOException(file + ":" + number + ": " + e.getMessage());
        }
    }

    private static void checkFirst(Path file, @Nullable String text) throws IOException {
        JsonNode line = JsonTrees.read(Json.trusted(text == null ? "" : text)).orElseGet(LINES::createObjectNode);
        int format = line.path("format").asInt();
        if (!line.path("type").asText().equals(FIRST_TYPE) || format < 1) {
            throw new IOException(file + " is not a Sluice export or backup");
        } else if (format > FORMAT) {
            throw new IOException("%s has format %d, and this Sluice reads up to format %d; use a newer Sluice"
                    .formatted(file, format, FORMAT));
        }
    }
}

package dev.sluice.cli.path;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.cli.common.InputOptions;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.text.EncodingException;
import dev.sluice.internal.text.Encodings;
import dev.sluice.internal.text.JsonDocuments;
import dev.sluice.internal.text.Printable;
import dev.sluice.internal.text.YamlJson;
import dev.sluice.jsonpath.JsonPathException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.util.Optional;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.Node;

/** Reads the JSON and YAML documents of {@code sluice path}. It reports a bad one, and goes on where it can. */
final class Documents {
    private static final int MAX_DOCUMENT_BYTES = 256 << 20;
    private static final int SNIFFED_BYTES = 1024;

    @FunctionalInterface
    interface Reader {
        void accept(JsonNode document) throws IOException;
    }

    private final Terminal terminal;
    private final InputOptions options;
    private final Reader reader;
    private boolean anyFailed;

    Documents(Terminal terminal, InputOptions options, Reader reader) {
        this.terminal = terminal;
        this.options = options;
        this.reader = reader;
    }

    boolean anyFailed() {
        return anyFailed;
    }

    private void report(String problem) {
        anyFailed = true;
        terminal.err().println(Printable.of(problem));
    }

    /** An {@link IOException} is the reader's, or a failure in the middle of an input. */
    void read(String name) throws IOException {
        InputStream opened;
        try {
            opened = options.open(terminal, name);
        } catch (IOException e) {
            report(InputOptions.label(name) + ": " + e.getMessage());
            return;
        }
        try (BufferedInputStream in = new BufferedInputStream(opened)) {
            if (YamlJson.isYamlFile(name) || (!name.matches("(?is).*\\.(nd)?jsonl?") && beginsLikeYaml(in))) {
                readYaml(name, Encodings.decode(in.readNBytes(MAX_DOCUMENT_BYTES + 1), null));
            } else {
                readJson(name, in);
            }
        } catch (EncodingException e) {
            report(InputOptions.label(name) + ": " + e.getMessage() + "; name the input's encoding with --encoding");
        }
    }

    /** By its first line that is not blank: a comment, a marker, a list item or a key. No JSON begins like that. */
    private static boolean beginsLikeYaml(BufferedInputStream in) throws IOException {
        in.mark(SNIFFED_BYTES);
        StringBuilder head = new StringBuilder();
        for (int count = 0, b = 0;
                count < SNIFFED_BYTES && (b != '\n' || head.toString().isBlank());
                count++) {
            b = in.read();
            if (b < 0) {
                break;
            }
            head.append((char) b);
        }
        in.reset();
        return head.toString().strip().matches("(?s)(#|%|---|-(\\s|$)|(\"[^\"]*\"|[^\"{\\[/][^:]*):(\\s|$)).*");
    }

    private void readJson(String name, InputStream in) throws IOException {
        JsonDocuments documents = new JsonDocuments(in, MAX_DOCUMENT_BYTES, false);
        for (JsonDocuments.Item item = documents.next(); item != null; item = documents.next()) {
            switch (item) {
                case JsonDocuments.Document document -> accept(document.json(), name, document.line());
                case JsonDocuments.Fault fault -> report(InputOptions.describe(name, fault));
            }
        }
    }

    private void readYaml(String name, String text) throws IOException {
        try {
            for (Node document : YamlJson.parser().composeAll(new StringReader(text))) {
                // A marker with nothing after it, as at the end of many manifests, is no document.
                if (document.getEndMark().getIndex() > document.getStartMark().getIndex()) {
                    accept(
                            YamlJson.convert(document),
                            name,
                            document.getStartMark().getLine() + 1);
                }
            }
        } catch (MarkedYAMLException e) {
            int line = e.getProblemMark().getLine() + 1;
            report(InputOptions.describe(
                    name,
                    new JsonDocuments.Fault(
                            e.getProblem(), line, e.getProblemMark().getColumn() + 1)));
        } catch (YAMLException e) {
            report(InputOptions.label(name) + ": " + e.getMessage());
        }
    }

    private void accept(Json json, String name, long line) throws IOException {
        String place = InputOptions.label(name) + ": line " + line + ": ";
        Optional<JsonNode> tree = JsonTrees.read(json);
        if (tree.isEmpty()) {
            report(place + "it has a number, a name or a string that is too large");
            return;
        }
        try {
            reader.accept(tree.get());
        } catch (JsonPathException e) {
            report(place + e.getMessage());
        }
    }
}

package dev.sluice.internal.text;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** YAML as JSON, by the rules of YAML 1.2: {@code no} and dates are strings, and numbers keep their digits. */
public final class YamlJson {
    /** Aliases let a small document stand for an enormous one. */
    private static final int MAX_VALUES = 5_000_000;

    private static final int MAX_CHARACTERS = 256 << 20;
    private static final Pattern DECIMAL =
            Pattern.compile("[-+]?(\\.\\d{1,500}|\\d{1,500}(\\.\\d{0,400})?)([eE][-+]?\\d{1,4})?");
    private static final Pattern OTHER_BASE = Pattern.compile("0x\\p{XDigit}{1,200}|0o[0-7]{1,200}");

    /** YAML that JSON cannot express. */
    public static final class NotJson extends MarkedYAMLException {
        private static final long serialVersionUID = 1L;

        NotJson(String problem, Node node) {
            super(null, null, problem, node.getStartMark());
        }
    }

    private final JsonGenerator out;
    private int values;

    private YamlJson(JsonGenerator out) {
        this.out = out;
    }

    public static boolean isYamlFile(String name) {
        return name.matches("(?is).*\\.ya?ml");
    }

    /** For composing nodes. Nothing is ever constructed from a tag. */
    public static Yaml parser() {
        LoaderOptions options = new LoaderOptions();
        options.setMergeOnCompose(true);
        options.setMaxAliasesForCollections(10_000);
        options.setNestingDepthLimit(Json.MAX_DEPTH);
        options.setCodePointLimit(MAX_CHARACTERS);
        return new Yaml(options);
    }

    /** Throws {@link NotJson} if it cannot be done. */
    public static Json convert(Node document) {
        return JsonOutput.value(out -> new YamlJson(out).write(document, 0));
    }

    private void write(Node node, int depth) throws IOException {
        if (depth > Json.MAX_DEPTH || ++values > MAX_VALUES) {
            throw new NotJson("its aliases make it too large or too deep", node);
        }
        if (node instanceof MappingNode mapping) {
            out.writeStartObject();
            for (NodeTuple member : mapping.getValue()) {
                if (!(member.getKeyNode() instanceof ScalarNode key)) {
                    throw new NotJson("a key must be a single value", member.getKeyNode());
                }
                out.writeFieldName(key.getValue());
                write(member.getValueNode(), depth + 1);
            }
            out.writeEndObject();
        } else if (node instanceof SequenceNode sequence) {
            out.writeStartArray();
            for (Node item : sequence.getValue()) {
                write(item, depth + 1);
            }
            out.writeEndArray();
        } else {
            writeScalar((ScalarNode) node);
        }
    }

    private void writeScalar(ScalarNode scalar) throws IOException {
        String text = scalar.getValue();
        // An explicit !!str shows as a node that is longer than its text.
        boolean isTaggedText = scalar.getTag().equals(Tag.STR)
                && scalar.getEndMark().getIndex() - scalar.getStartMark().getIndex() > text.length();
        if (!scalar.isPlain() || isTaggedText) {
            out.writeString(text);
        } else if (text.matches("|~|null|Null|NULL")) {
            out.writeNull();
        } else if (text.matches("true|True|TRUE|false|False|FALSE")) {
            out.writeBoolean(Boolean.parseBoolean(text));
        } else if (DECIMAL.matcher(text).matches()) {
            out.writeNumber(new BigDecimal(text));
        } else if (OTHER_BASE.matcher(text).matches()) {
            out.writeNumber(new BigInteger(text.substring(2), text.charAt(1) == 'x' ? 16 : 8));
        } else {
            out.writeString(text);
        }
    }
}

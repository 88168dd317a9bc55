package dev.sluice.jsonpath;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.jsonpath.internal.eval.Chain;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.Place;
import dev.sluice.jsonpath.internal.kubectl.KubectlParser;
import dev.sluice.jsonpath.internal.plus.PlusParser;
import dev.sluice.jsonpath.internal.rfc9535.RfcParser;
import java.util.ArrayList;
import java.util.List;

/**
 * A compiled path. Immutable, and safe to share between threads.
 *
 * {@snippet :
 * List<JsonNode> skus = JsonPath.compile("$.items[?@.price > 10].sku", Dialect.RFC_9535).values(order);
 * }
 *
 * <p>Evaluation throws {@link JsonPathException} when it goes over its {@link Limits} or meets a cycle.
 */
public final class JsonPath {
    private final String text;
    private final Chain chain;
    private final boolean needsPlaces;

    private JsonPath(String text, Chain chain, boolean needsPlaces) {
        this.text = text;
        this.chain = chain;
        this.needsPlaces = needsPlaces;
    }

    /**
     * Compiles a path. In the kubectl dialect that is a single path, as {@code --sort-by} takes it: the braces and the
     * first dot may be left out.
     *
     * @throws JsonPathSyntaxException if the dialect does not accept the text
     */
    public static JsonPath compile(String text, Dialect dialect) {
        try {
            return switch (dialect) {
                case RFC_9535 -> new JsonPath(text, RfcParser.parse(text), false);
                case PLUS -> {
                    PlusParser.Parsed parsed = PlusParser.parse(text);
                    yield new JsonPath(text, parsed.chain(), parsed.needsPlaces());
                }
                case KUBECTL -> new JsonPath(text, KubectlParser.singlePath(text), false);
            };
        } catch (JsonPathSyntaxException error) {
            throw Hints.forPath(error, text, dialect);
        }
    }

    /** Like {@link #compile}, through a bounded cache that the whole process shares. */
    public static JsonPath cached(String text, Dialect dialect) {
        return CompiledCache.path(text, dialect);
    }

    public List<JsonNode> values(JsonNode document) {
        return values(document, Context.jackson());
    }

    /** The values that match: the document's own, not copies. Faster than {@link #nodes}. */
    @SuppressWarnings("unchecked") // Every value came from the context's tree.
    public <N> List<N> values(N document, Context<N> context) {
        Evaluation run = new Evaluation(document, context.options);
        return (List<N>) run.values(chain, document, needsPlaces ? Place.root(run.root) : null);
    }

    public List<Node<JsonNode>> nodes(JsonNode document) {
        return nodes(document, Context.jackson());
    }

    /** The values that match, with their places. */
    @SuppressWarnings("unchecked") // Every value came from the context's tree.
    public <N> List<Node<N>> nodes(N document, Context<N> context) {
        Evaluation run = new Evaluation(document, context.options);
        List<Node<N>> nodes = new ArrayList<>();
        for (Place<Object> place : run.nodes(chain, Place.root(run.root))) {
            nodes.add(Node.of((Place<N>) place));
        }
        return nodes;
    }

    /** The normalized paths of the values that match. */
    public List<String> paths(JsonNode document) {
        return nodes(document).stream().map(Node::path).toList();
    }

    /** The text it was compiled from. */
    @Override
    public String toString() {
        return text;
    }
}

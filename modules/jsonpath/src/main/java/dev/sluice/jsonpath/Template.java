package dev.sluice.jsonpath;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.jsonpath.internal.eval.Chain;
import dev.sluice.jsonpath.internal.eval.Cursor;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.JsNumbers;
import dev.sluice.jsonpath.internal.kubectl.KubectlParser;
import dev.sluice.jsonpath.internal.kubectl.Printer;
import java.util.ArrayList;
import java.util.List;

/**
 * A compiled kubectl template, such as <code>{range .items[*]}{.name}{"\n"}{end}</code>. Immutable, and safe to share
 * between threads.
 */
public final class Template {
    private interface Part {
        void print(Evaluation run, Object current, Printer out);
    }

    private final String text;
    private final Part body;

    private Template(String text, Part body) {
        this.text = text;
        this.body = body;
    }

    /**
     * Compiles a template.
     *
     * @throws JsonPathSyntaxException if the text is not one
     */
    public static Template compile(String text) {
        try {
            return parse(text);
        } catch (JsonPathSyntaxException error) {
            throw Hints.forPath(error, text, Dialect.KUBECTL);
        }
    }

    /** Like {@link #compile}, through a bounded cache that the whole process shares. */
    public static Template cached(String text) {
        return CompiledCache.template(text);
    }

    public String render(JsonNode document) {
        return render(document, Context.jackson());
    }

    /**
     * Fills the template in. The matches of one path are joined by spaces, strings are printed bare and other values as
     * JSON, and a missing member prints nothing.
     *
     * @throws JsonPathException if an index is outside its array, or a limit is passed
     */
    public <N> String render(N document, Context<N> context) {
        Evaluation run = new Evaluation(document, context.options);
        Printer out = new Printer(run);
        body.print(run, run.root, out);
        return out.toString();
    }

    /** The text it was compiled from. */
    @Override
    public String toString() {
        return text;
    }

    static Template parse(String text) {
        return new Template(text, block(new Cursor(text), false));
    }

    /** Reads up to the end of a range or of the text. As in kubectl, the end of the text closes any range. */
    private static Part block(Cursor in, boolean inRange) {
        List<Part> parts = new ArrayList<>();
        while (!in.atEnd()) {
            int start = in.at;
            if (!in.take("{")) {
                parts.add(literal(in.takeWhile(c -> c != '{')));
            } else if (in.takeToken("end")) {
                in.expectToken("}");
                if (!inRange) {
                    throw in.errorAt(start, "this {end} has no {range}");
                }
                break;
            } else {
                parts.add(action(in));
            }
        }
        return (run, current, out) -> {
            run.charge(1 + parts.size());
            parts.forEach(part -> part.print(run, current, out));
        };
    }

    private static Part action(Cursor in) {
        Object constant = new KubectlParser(in).literal();
        if (constant != null) {
            in.expectToken("}");
            return literal(constant instanceof Number number ? JsNumbers.text(number) : constant.toString());
        }
        boolean range = in.take("range");
        in.skipBlanks();
        // An empty path is the value at hand.
        if (!in.seesOneOf(".[$@}")) {
            throw in.expected(
                    range
                            ? "a path that starts with '.'"
                            : "a path that starts with '.', a quoted string, range or end");
        }
        Chain path = new KubectlParser(in).path();
        in.expectToken("}");
        if (!range) {
            return (run, current, out) -> out.values(run.values(path, current, null));
        }
        in.enter();
        Part body = block(in, true);
        in.leave();
        return (run, current, out) -> run.values(path, current, null).forEach(item -> body.print(run, item, out));
    }

    private static Part literal(String text) {
        return (run, current, out) -> out.text(text);
    }
}

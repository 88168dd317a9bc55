package dev.sluice.jsonpath.internal.kubectl;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.Tree.Kind;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.JsNumbers;
import dev.sluice.jsonpath.internal.eval.Values;
import java.util.List;
import java.util.Map;

/** Collects the output of a template. */
public final class Printer {
    private static final int MAX_LENGTH = 64 << 20;

    private final Evaluation run;
    private final StringBuilder out = new StringBuilder();

    public Printer(Evaluation run) {
        this.run = run;
    }

    public void text(String text) {
        if (text.length() > MAX_LENGTH - out.length()) {
            throw new JsonPathException(
                    "the template prints more than " + MAX_LENGTH + " characters, which is the limit");
        }
        run.chargeText(text.length());
        out.append(text);
    }

    public void values(List<Object> values) {
        String separator = "";
        for (Object value : values) {
            text(separator);
            separator = " ";
            Object read = run.read(value);
            if (read instanceof String bare) {
                text(bare);
            } else if (hasJson(read)) {
                json(read);
            }
        }
    }

    private static boolean hasJson(Object value) {
        return value instanceof Values.Ref ref
                ? ref.kind() == Kind.ARRAY || ref.kind() == Kind.OBJECT
                : value != Values.Absent.NOTHING;
    }

    private void json(Object value) {
        if (value instanceof String string) {
            quoted(string);
        } else if (value instanceof Number number) {
            text(number instanceof Double real && !Double.isFinite(real) ? "null" : JsNumbers.text(number));
        } else if (value instanceof Values.Ref ref && ref.kind() == Kind.ARRAY) {
            array(ref.value());
        } else if (value instanceof Values.Ref ref && ref.kind() == Kind.OBJECT) {
            object(ref.value());
        } else {
            text(value instanceof Boolean ? value.toString() : "null");
        }
    }

    private void array(Object array) {
        run.enter(array);
        text("[");
        for (int i = 0, length = run.tree.length(array); i < length; i++) {
            text(i > 0 ? "," : "");
            json(run.read(run.tree.item(array, i)));
        }
        text("]");
        run.leave();
    }

    private void object(Object object) {
        run.enter(object);
        text("{");
        String separator = "";
        for (var members = run.tree.members(object); members.hasNext(); ) {
            Map.Entry<String, Object> member = members.next();
            Object value = run.read(member.getValue());
            if (hasJson(value)) {
                text(separator);
                separator = ",";
                quoted(member.getKey());
                text(":");
                json(value);
            }
        }
        text("}");
        run.leave();
    }

    private void quoted(String string) {
        text('"' + new String(JsonStringEncoder.getInstance().quoteAsString(string)) + '"');
    }

    @Override
    public String toString() {
        return out.toString();
    }
}

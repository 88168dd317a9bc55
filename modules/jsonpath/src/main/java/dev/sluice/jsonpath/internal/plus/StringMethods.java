package dev.sluice.jsonpath.internal.plus;

import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.JsNumbers;
import dev.sluice.jsonpath.internal.eval.Selector;
import dev.sluice.jsonpath.internal.eval.Values;
import java.text.Collator;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/** The methods of strings in JSONPath Plus filters. */
public final class StringMethods {
    interface Method {
        Object apply(Evaluation run, String text, Arguments arguments);
    }

    public static final Map<String, Method> ALL = Map.ofEntries(
            method("at", (run, text, with) -> {
                int at = new Selector.Index(with.integer(0, 0)).within(text.length());
                return at < 0 ? Values.Absent.NOTHING : text.substring(at, at + 1);
            }),
            character("charAt", "", (text, at) -> text.substring(at, at + 1)),
            character("charCodeAt", Double.NaN, (text, at) -> (int) text.charAt(at)),
            character("codePointAt", Values.Absent.NOTHING, String::codePointAt),
            method("includes", (run, text, with) -> indexOf(run, text, with.text(0), with.integer(1, 0)) >= 0),
            method("indexOf", (run, text, with) -> indexOf(run, text, with.text(0), with.integer(1, 0))),
            method("lastIndexOf", (run, text, with) -> {
                chargeSearch(run, text, with.text(0));
                return text.lastIndexOf(with.text(0), with.position(1, text.length(), text.length()));
            }),
            scan("startsWith", (run, text, with) -> text.startsWith(with.text(0), with.position(1, 0, text.length()))),
            scan(
                    "endsWith",
                    (run, text, with) -> text.substring(0, with.position(1, text.length(), text.length()))
                            .endsWith(with.text(0))),
            scan(
                    "localeCompare",
                    (run, text, with) -> Collator.getInstance(Locale.ROOT).compare(text, with.text(0))),
            scan("slice", (run, text, with) -> {
                int from = with.relativePosition(0, 0, text.length());
                return text.substring(from, Math.max(from, with.relativePosition(1, text.length(), text.length())));
            }),
            scan("substring", (run, text, with) -> {
                int from = with.position(0, 0, text.length());
                int to = with.position(1, text.length(), text.length());
                return text.substring(Math.min(from, to), Math.max(from, to));
            }),
            scan("substr", (run, text, with) -> {
                int from = with.relativePosition(0, 0, text.length());
                return text.substring(from, from + with.position(1, text.length(), text.length() - from));
            }),
            transform("toLowerCase", text -> text.toLowerCase(Locale.ROOT)),
            transform("toLocaleLowerCase", text -> text.toLowerCase(Locale.ROOT)),
            transform("toUpperCase", text -> text.toUpperCase(Locale.ROOT)),
            transform("toLocaleUpperCase", text -> text.toUpperCase(Locale.ROOT)),
            transform("trim", Coercions::trim),
            transform("trimStart", Coercions::trimStart),
            transform("trimLeft", Coercions::trimStart),
            transform("trimEnd", Coercions::trimEnd),
            transform("trimRight", Coercions::trimEnd),
            scan("normalize", StringMethods::normalize),
            method(
                    "concat",
                    (run, text, with) -> Coercions.built(run, text + Coercions.join(run, with.all(), "", true))),
            method("repeat", (run, text, with) -> repeat(run, text, with.position(0, 0, Integer.MAX_VALUE))),
            scan("padStart", (run, text, with) -> padding(run, text, with) + text),
            scan("padEnd", (run, text, with) -> text + padding(run, text, with)),
            method("match", PatternMethods::match),
            method("search", PatternMethods::search),
            method("split", PatternMethods::split),
            method("replace", (run, text, with) -> PatternMethods.replace(run, text, with, false)),
            method("replaceAll", (run, text, with) -> PatternMethods.replace(run, text, with, true)));

    private StringMethods() {}

    static int indexOf(Evaluation run, String text, String wanted, int from) {
        chargeSearch(run, text, wanted);
        return text.indexOf(wanted, JsNumbers.clamp(from, 0, text.length()));
    }

    /** At worst a search compares all of {@code wanted} at every position. */
    static void chargeSearch(Evaluation run, String text, String wanted) {
        run.chargeText(text.length() * (1L + wanted.length() / 16));
    }

    private static Map.Entry<String, Method> method(String name, Method method) {
        return Map.entry(name, method);
    }

    /** A method that goes through the text once. */
    private static Map.Entry<String, Method> scan(String name, Method method) {
        return method(name, (run, text, with) -> {
            run.chargeText(text.length());
            return method.apply(run, text, with);
        });
    }

    private static Map.Entry<String, Method> transform(String name, UnaryOperator<String> change) {
        return scan(name, (run, text, with) -> change.apply(text));
    }

    private static Map.Entry<String, Method> character(
            String name, Object outside, BiFunction<String, Integer, Object> reader) {
        return method(name, (run, text, with) -> {
            int at = with.integer(0, 0);
            return at >= 0 && at < text.length() ? reader.apply(text, at) : outside;
        });
    }

    private static Object normalize(Evaluation run, String text, Arguments with) {
        String form = with.has(0) ? with.text(0) : "NFC";
        return List.of("NFC", "NFD", "NFKC", "NFKD").contains(form)
                ? Coercions.built(run, Normalizer.normalize(text, Normalizer.Form.valueOf(form)))
                : run.filterError("normalize() takes NFC, NFD, NFKC or NFKD");
    }

    private static String repeat(Evaluation run, String text, int times) {
        Coercions.reserve(run, 0, (long) text.length() * times);
        return text.repeat(times);
    }

    private static String padding(Evaluation run, String text, Arguments with) {
        String filler = with.has(1) ? with.text(1) : " ";
        int missing = with.position(0, 0, Integer.MAX_VALUE - 1) - text.length();
        return missing <= 0 || filler.isEmpty()
                ? ""
                : repeat(run, filler, missing / filler.length() + 1).substring(0, missing);
    }
}

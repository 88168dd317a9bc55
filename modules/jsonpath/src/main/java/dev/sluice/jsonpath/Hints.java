package dev.sluice.jsonpath;

import dev.sluice.jsonpath.internal.kubectl.KubectlParser;
import dev.sluice.jsonpath.internal.plus.PlusParser;
import dev.sluice.jsonpath.internal.rfc9535.RfcParser;

/** Tells whoever made a syntax error when the text is right in another dialect. */
final class Hints {
    private Hints() {}

    static JsonPathSyntaxException forPath(JsonPathSyntaxException error, String text, Dialect tried) {
        if (tried != Dialect.RFC_9535 && accepts(() -> RfcParser.parse(text))) {
            return error.withHint("This is valid in the RFC 9535 dialect.");
        } else if (tried != Dialect.KUBECTL && looksLikeKubectl(text)) {
            return error.withHint("This is valid in the kubectl dialect.");
        } else if (tried != Dialect.PLUS && looksLikePlus(text)) {
            return error.withHint("This is valid in the JSONPath Plus dialect.");
        }
        return error;
    }

    static JsonPathSyntaxException forFilter(JsonPathSyntaxException error, String text) {
        return text.contains("@") && accepts(() -> PlusParser.parse("$[?(" + text + ")]"))
                ? error.withHint("This is valid in the JSONPath Plus dialect, but must be RFC 9535 here.")
                : error;
    }

    /** Any text without braces is a template that prints itself, which is no reason to suggest one. */
    private static boolean looksLikeKubectl(String text) {
        return text.startsWith(".")
                ? accepts(() -> KubectlParser.singlePath(text))
                : !text.startsWith("$") && text.contains("{") && accepts(() -> Template.parse(text));
    }

    /** JSONPath Plus would take a mistyped template for the names of members. */
    private static boolean looksLikePlus(String text) {
        return !text.isBlank()
                && !text.startsWith("{")
                && !text.startsWith(".")
                && accepts(() -> PlusParser.parse(text));
    }

    private static boolean accepts(Runnable parse) {
        try {
            parse.run();
            return true;
        } catch (JsonPathSyntaxException refused) {
            return false;
        }
    }
}

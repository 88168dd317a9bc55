package dev.sluice.testing;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;

/** Runs a few statements inside a real function. They may {@code await}, and end with a {@code return}. */
public final class Scripts {
    private static final ObjectMapper JSON = new ObjectMapper();

    private Scripts() {}

    /** What the statements return, as JSON text. {@code undefined} gives {@code null}. */
    public static String eval(String statements) {
        return eval(statements, "null");
    }

    /** The same, with the JSON {@code input} as a variable of that name. */
    public static String eval(String statements, String input) {
        try (TestProject project = TestProject.ofFunction(function(statements))) {
            return project.passed(input);
        }
    }

    /** The string that the statements return. */
    public static String text(String statements) {
        return tree(eval(statements)).textValue();
    }

    /** What the statements throw, as in "TypeError: ...". */
    public static String error(String statements) {
        return text("try { await (async () => {" + statements
                + "\n})(); } catch (e) { return `${e.name}: ${e.message}`; }" + " return 'nothing was thrown';");
    }

    /** A handler that replaces the message by what the statements return. */
    public static String function(String statements) {
        return "export default async (request) => { request.message = (await (async (input) => {" + statements
                + "\n})(request.message)) ?? null; return request.ok(); };";
    }

    public static JsonNode tree(String json) {
        try {
            return JSON.readTree(json);
        } catch (JsonProcessingException e) {
            throw new AssertionError("not JSON: " + json, e);
        }
    }
}

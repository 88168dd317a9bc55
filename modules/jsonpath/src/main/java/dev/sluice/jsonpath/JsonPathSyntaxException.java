package dev.sluice.jsonpath;

/** Text that its dialect does not accept. The message shows the text, with a caret under the fault. */
public final class JsonPathSyntaxException extends JsonPathException {
    private static final long serialVersionUID = 1L;

    /** How many characters are shown on each side of the fault. */
    private static final int SHOWN = 60;

    private final String problem;
    private final String text;
    private final int offset;

    /** {@code offset} is the index of the fault in {@code text}. */
    public JsonPathSyntaxException(String problem, String text, int offset) {
        this(problem, text, offset, "");
    }

    private JsonPathSyntaxException(String problem, String text, int offset, String hint) {
        super(problem + " at character " + (text.codePointCount(0, offset) + 1) + excerpt(text, offset) + hint);
        this.problem = problem;
        this.text = text;
        this.offset = offset;
    }

    /** What is wrong, without the place. */
    public String problem() {
        return problem;
    }

    /** The index of the fault in the text. */
    public int offset() {
        return offset;
    }

    JsonPathSyntaxException withHint(String hint) {
        return new JsonPathSyntaxException(problem, text, offset, "\n" + hint);
    }

    private static String excerpt(String text, int offset) {
        int from = Math.max(0, offset - SHOWN);
        int to = Math.min(text.length(), offset + SHOWN);
        String before = (from > 0 ? "..." : "") + text.substring(from, offset);
        String line = before + text.substring(offset, to) + (to < text.length() ? "..." : "");
        return "\n  " + line.replaceAll("\\p{Cc}", " ") + "\n  " + " ".repeat(before.codePointCount(0, before.length()))
                + "^";
    }
}

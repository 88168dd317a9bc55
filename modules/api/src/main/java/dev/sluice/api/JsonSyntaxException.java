package dev.sluice.api;

/** Text that is not JSON, with the place where that showed. Lines and columns count from 1, columns in characters. */
public final class JsonSyntaxException extends ModuleException {
    private static final long serialVersionUID = 1L;

    private final String problem;
    private final int line;
    private final int column;

    JsonSyntaxException(String problem, int line, int column) {
        super("SyntaxError", problem + " at line " + line + ", column " + column);
        this.problem = problem;
        this.line = line;
        this.column = column;
    }

    /** What is wrong, without the place. */
    public String problem() {
        return problem;
    }

    public int line() {
        return line;
    }

    public int column() {
        return column;
    }
}

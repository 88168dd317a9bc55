package dev.sluice.jsonpath;

/** A path that could not be compiled or evaluated. The message is meant for whoever wrote the path. */
public class JsonPathException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public JsonPathException(String message) {
        super(message);
    }
}

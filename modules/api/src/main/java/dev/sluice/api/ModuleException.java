package dev.sluice.api;

/**
 * A failure that the script is told about, as an error whose message begins with the module and function. Any other
 * exception from a module is taken for a fault in the module: it is logged, and the script gets no details.
 */
public class ModuleException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String errorName;

    /** A plain {@code Error}. */
    public ModuleException(String message) {
        this("Error", message);
    }

    /** An error with that {@code name}; {@code TypeError}, {@code RangeError} and {@code SyntaxError} are the built-ins. */
    public ModuleException(String errorName, String message) {
        super(message, null, false, false);
        this.errorName = errorName;
    }

    public String errorName() {
        return errorName;
    }
}

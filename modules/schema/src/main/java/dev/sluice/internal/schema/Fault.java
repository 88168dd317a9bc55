package dev.sluice.internal.schema;

/** One way in which a value misses its schema, and the JSON Pointer to the place. The root's pointer is empty. */
public record Fault(String pointer, String message) {
    @Override
    public String toString() {
        return pointer.isEmpty() ? message : pointer + ": " + message;
    }
}

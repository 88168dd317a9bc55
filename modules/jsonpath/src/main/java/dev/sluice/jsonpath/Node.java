package dev.sluice.jsonpath;

import dev.sluice.jsonpath.internal.eval.Place;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A match: a value and its place in the document. */
public final class Node<N> {
    private final Place<N> place;

    private Node(Place<N> place) {
        this.place = place;
    }

    /** One for each place, so that siblings have the very same parent. */
    @SuppressWarnings("unchecked") // Only this method stores one.
    static <N> Node<N> of(Place<N> place) {
        if (place.node == null) {
            place.node = new Node<>(place);
        }
        return (Node<N>) place.node;
    }

    public N value() {
        return place.value();
    }

    /** The array or object that holds the value; null for the root. */
    public @Nullable Node<N> parent() {
        Place<N> parent = place.parent();
        return parent == null ? null : of(parent);
    }

    /** The way from the root: a String for each member and an Integer for each index. */
    public List<Object> keys() {
        return place.keys();
    }

    /** The normalized path of RFC 9535, such as {@code $['items'][0]}. */
    public String path() {
        StringBuilder path = new StringBuilder("$");
        for (Object step : keys()) {
            if (step instanceof String name) {
                appendQuoted(path.append("['"), name).append("']");
            } else {
                path.append('[').append(step).append(']');
            }
        }
        return path.toString();
    }

    /** The JSON Pointer of RFC 6901, such as {@code /items/0}. */
    public String pointer() {
        StringBuilder pointer = new StringBuilder();
        for (Object step : keys()) {
            pointer.append('/').append(pointerToken(step.toString()));
        }
        return pointer.toString();
    }

    /**
     * What JSONPath Plus calls {@code parentProperty}: the last key, except that an index written out in the path stays
     * a String. Null for the root and for a name selected with {@code ~}.
     */
    public @Nullable Object property() {
        return place.property();
    }

    /** Whether it was reached through a wildcard, slice, union, filter or descent, which could have matched more. */
    public boolean isOneOfMany() {
        return place.isOneOfMany();
    }

    @Override
    public String toString() {
        return path();
    }

    static String pointerToken(String key) {
        return key.replace("~", "~0").replace("/", "~1");
    }

    private static StringBuilder appendQuoted(StringBuilder path, String name) {
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            int escape = "\b\f\n\r\t'\\".indexOf(c);
            if (escape >= 0) {
                path.append('\\').append("bfnrt'\\".charAt(escape));
            } else if (c < ' ') {
                path.append("\\u%04x".formatted((int) c));
            } else {
                path.append(c);
            }
        }
        return path;
    }
}

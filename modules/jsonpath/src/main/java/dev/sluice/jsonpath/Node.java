package dev.sluice.jsonpath;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A match: a value and its place in the document. */
public final class Node<N> {
    private final N value;
    private final @Nullable Node<N> parent;
    private final @Nullable Object key;
    private final @Nullable Object property;
    private final boolean oneOfMany;

    private Node(
            N value, @Nullable Node<N> parent, @Nullable Object key, @Nullable Object property, boolean oneOfMany) {
        this.value = value;
        this.parent = parent;
        this.key = key;
        this.property = property;
        this.oneOfMany = oneOfMany;
    }

    static <N> Node<N> root(N value) {
        return new Node<>(value, null, null, null, false);
    }

    /** A child that the path asked for as {@code property}. */
    Node<N> named(N child, Object key, Object property) {
        return new Node<>(child, this, key, property, oneOfMany);
    }

    /** A child that was reached by going through all of them, or a range of them. */
    Node<N> listed(N child, Object key) {
        return new Node<>(child, this, key, key, true);
    }

    Node<N> withOneOfMany(boolean oneOfMany) {
        return new Node<>(value, parent, key, property, oneOfMany);
    }

    /** This place, holding its own name in place of its value. */
    Node<N> holdingName(N name) {
        return new Node<>(name, parent, key, null, false);
    }

    public N value() {
        return value;
    }

    /** The array or object that holds the value; null for the root. */
    public @Nullable Node<N> parent() {
        return parent;
    }

    /** The way from the root: a String for each member and an Integer for each index. */
    public List<Object> keys() {
        List<Object> keys = new ArrayList<>();
        for (Node<N> node = this; node != null && node.key != null; node = node.parent) {
            keys.add(node.key);
        }
        Collections.reverse(keys);
        return keys;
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
        return property;
    }

    /** Whether it was reached through a wildcard, slice, union, filter or descent, which could have matched more. */
    public boolean isOneOfMany() {
        return oneOfMany;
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

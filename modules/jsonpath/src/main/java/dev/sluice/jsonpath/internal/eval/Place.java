package dev.sluice.jsonpath.internal.eval;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A value and where it is in the document. Users see it as a {@link dev.sluice.jsonpath.Node}. */
public final class Place<N> {
    private final N value;
    private final @Nullable Place<N> parent;
    private final @Nullable Object key;
    private final @Nullable Object property;
    private final boolean oneOfMany;

    /** The node that shows this to users, once there is one. */
    public @Nullable Object node;

    private Place(
            N value, @Nullable Place<N> parent, @Nullable Object key, @Nullable Object property, boolean oneOfMany) {
        this.value = value;
        this.parent = parent;
        this.key = key;
        this.property = property;
        this.oneOfMany = oneOfMany;
    }

    public static <N> Place<N> root(N value) {
        return new Place<>(value, null, null, null, false);
    }

    /** A child that the path asked for as {@code property}. */
    public Place<N> named(N child, Object key, Object property) {
        return new Place<>(child, this, key, property, oneOfMany);
    }

    /** A child that was reached by going through all of them, or a range of them. */
    Place<N> listed(N child, Object key) {
        return new Place<>(child, this, key, key, true);
    }

    public Place<N> withOneOfMany(boolean oneOfMany) {
        return new Place<>(value, parent, key, property, oneOfMany);
    }

    /** This place, holding its own name in place of its value. */
    public Place<N> holdingName(N name) {
        return new Place<>(name, parent, key, null, false);
    }

    public N value() {
        return value;
    }

    public @Nullable Place<N> parent() {
        return parent;
    }

    public List<Object> keys() {
        List<Object> keys = new ArrayList<>();
        for (Place<N> node = this; node != null && node.key != null; node = node.parent) {
            keys.add(node.key);
        }
        Collections.reverse(keys);
        return keys;
    }

    public @Nullable Object property() {
        return property;
    }

    public boolean isOneOfMany() {
        return oneOfMany;
    }
}

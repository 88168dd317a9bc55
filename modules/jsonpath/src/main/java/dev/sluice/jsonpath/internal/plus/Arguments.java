package dev.sluice.jsonpath.internal.plus;

import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.JsNumbers;
import dev.sluice.jsonpath.internal.eval.Values;
import java.util.List;

/** The arguments of a method in a JSONPath Plus filter, converted as JavaScript would. */
record Arguments(Evaluation run, List<Object> all) {
    Object get(int index) {
        return index < all.size() ? all.get(index) : Values.Absent.NOTHING;
    }

    boolean has(int index) {
        return get(index) != Values.Absent.NOTHING;
    }

    String text(int index) {
        return Coercions.text(run, get(index));
    }

    int integer(int index, int otherwise) {
        return has(index) ? (int) Coercions.number(run, get(index)) : otherwise;
    }

    /** A position from 0 to {@code length}. */
    int position(int index, int otherwise, int length) {
        return JsNumbers.clamp(integer(index, otherwise), 0, length);
    }

    /** The same, where a negative number counts from the end. */
    int relativePosition(int index, int otherwise, int length) {
        int position = integer(index, otherwise);
        return JsNumbers.clamp(position < 0 ? length + position : position, 0, length);
    }
}

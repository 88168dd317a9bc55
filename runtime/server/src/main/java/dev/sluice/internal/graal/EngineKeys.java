package dev.sluice.internal.graal;

import com.oracle.truffle.api.object.IncompatibleLocationException;
import com.oracle.truffle.api.object.Location;
import com.oracle.truffle.api.object.Property;
import com.oracle.truffle.api.object.Shape;
import com.oracle.truffle.api.strings.TruffleString;
import com.oracle.truffle.js.runtime.JSRuntime;
import com.oracle.truffle.js.runtime.objects.JSObject;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Remembers which member names have followed which in parsed objects, and how the engine stored each. Messages on a
 * channel resemble each other, so a name is mostly recognised by its bytes and its value stored with no look-up.
 */
final class EngineKeys {
    /** Having met this many new names, it forgets them all. That bounds its size, and lets it follow a change. */
    private static final int MAX_NEW_NAMES = 4096;

    private static final int MAX_NAME_BYTES = 64;
    private static final int MAX_MEMBERS = 128;
    private static final int MAX_SUCCESSORS = 32;
    private static final Key[] NONE = {};

    /** The engine's step from one shape of object to the next, by adding a member. */
    private record Step(Shape before, Shape after, Location place) {}

    /** A member's name, as the last of a sequence that an object began with. */
    static final class Key {
        private final byte[] quoted;
        private final TruffleString name;
        private Key[] successors = NONE;
        private boolean seenBefore;
        private @Nullable Step step;

        private Key(byte[] quoted, TruffleString name) {
            this.quoted = quoted;
            this.name = name;
        }

        /** In bytes, as it was written, with its quotes. */
        int length() {
            return quoted.length;
        }

        @Nullable
        Key successorAt(byte[] text, int at, int end) {
            for (Key next : successors) {
                if (next.length() <= end - at
                        && Arrays.equals(next.quoted, 0, next.length(), text, at, at + next.length())) {
                    return next;
                }
            }
            return null;
        }

        // The replacement for Location.set is fast only inside code that the Graal compiler has specialised.
        @SuppressWarnings("deprecation")
        void define(JSObject object, Object value) {
            Step known = step;
            if (known == null
                    || !known.before().equals(object.getShape())
                    || !known.after().isValid()
                    || !known.place().canStore(value)) {
                defineAndLearn(object, value);
                return;
            }
            try {
                known.place().set(object, value, known.before(), known.after());
            } catch (IncompatibleLocationException e) {
                defineAndLearn(object, value);
            }
        }

        private void defineAndLearn(JSObject object, Object value) {
            Shape before = object.getShape();
            JSRuntime.createDataProperty(object, name, value);
            Shape after = object.getShape();
            if (seenBefore && after.hasProperty(name) && onlyAddsOneMember(before, after)) {
                step = new Step(before, after, after.getProperty(name).getLocation());
            }
            seenBefore = true;
        }

        /** A repeated name adds none, and the engine may have rearranged the object or made it a hash table. */
        @SuppressWarnings("ReferenceEquality") // Equal places can differ in what the engine assumes of their values.
        private static boolean onlyAddsOneMember(Shape before, Shape after) {
            if (before.getPropertyCount() >= MAX_MEMBERS
                    || after.getPropertyCount() != before.getPropertyCount() + 1
                    || !after.getDynamicType().equals(before.getDynamicType())) {
                return false;
            }
            for (Property member : before.getPropertyListInternal(true)) {
                if (after.getProperty(member.getKey()) != member) {
                    return false;
                }
            }
            return true;
        }
    }

    private final Key start = new Key(new byte[0], TruffleString.Encoding.UTF_16.getEmpty());
    private int newNames;

    /** What the first name of an object follows. */
    Key start() {
        return start;
    }

    Key learn(Key previous, byte[] quoted, TruffleString name) {
        Key key = new Key(quoted, name);
        if (++newNames == MAX_NEW_NAMES) {
            newNames = 0;
            start.successors = NONE;
        } else if (quoted.length <= MAX_NAME_BYTES && previous.successors.length < MAX_SUCCESSORS) {
            Key[] more = Arrays.copyOf(previous.successors, previous.successors.length + 1);
            more[more.length - 1] = key;
            previous.successors = more;
        }
        return key;
    }
}

package dev.sluice.internal.graal;

import com.oracle.truffle.api.object.PropertyGetter;
import com.oracle.truffle.api.object.Shape;
import com.oracle.truffle.api.strings.InternalByteArray;
import com.oracle.truffle.api.strings.TruffleString;
import com.oracle.truffle.js.runtime.JSRealm;
import com.oracle.truffle.js.runtime.JSRuntime;
import com.oracle.truffle.js.runtime.Strings;
import com.oracle.truffle.js.runtime.array.ScriptArray;
import com.oracle.truffle.js.runtime.builtins.JSArray;
import com.oracle.truffle.js.runtime.builtins.JSArrayObject;
import com.oracle.truffle.js.runtime.objects.JSOrdinaryObject;
import com.oracle.truffle.js.runtime.objects.JSShape;
import com.oracle.truffle.js.runtime.objects.Null;
import com.oracle.truffle.js.runtime.objects.Undefined;
import dev.sluice.api.Json;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes plain data as UTF-8, as {@code JSON.stringify} would. It never runs a script's code: where that might be
 * needed (getters, {@code toJSON}, proxies, classes), and for cycles and very long texts, the answer is null, and the
 * caller asks the engine's own writer.
 */
final class EngineJsonWriter {
    /** Twice the largest message. It bounds the time between two points at which a script can be stopped. */
    private static final int MAX_BYTES = 2 << 20;

    private static final int KEPT_BUFFER_BYTES = 32 << 10;
    private static final int MAX_KEPT_NAME_BYTES = 64 << 10;

    /** A number below this with up to six decimals has at most 15 digits, so no shorter text means the same. */
    private static final double MAX_SHORT_NUMBER = 1e9;

    private static final int MILLION = 1_000_000;

    /** {@code label} is the quoted name and a colon. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Member(byte[] label, PropertyGetter getter) {}

    private final IdentityHashMap<Shape, Member[]> layouts = new IdentityHashMap<>();
    private final byte[] keptBuffer = new byte[KEPT_BUFFER_BYTES];
    private int keptNameBytes;
    private @Nullable Shape plainArray;
    private byte[] out = keptBuffer;
    private int length;

    /** Members that were left out, which take time although they take no room. */
    private int omitted;

    /** Call it only while an entry is running. */
    byte @Nullable [] write(Object value) {
        JSRealm realm = JSRealm.get(null);
        if (realm.getObjectPrototype().getShape().hasProperty(Strings.TO_JSON)
                || realm.getArrayPrototype().getShape().hasProperty(Strings.TO_JSON)
                || !realm.getObjectPrototype().equals(realm.getArrayPrototype().getPrototypeOf())) {
            return null;
        }
        length = 0;
        omitted = 0;
        try {
            return value(realm, value, 0) ? Arrays.copyOf(out, length) : null;
        } finally {
            out = keptBuffer;
        }
    }

    private boolean value(JSRealm realm, Object value, int depth) {
        if (length + omitted > MAX_BYTES) {
            return false;
        } else if (value instanceof TruffleString text) {
            return string(text);
        } else if (value instanceof JSOrdinaryObject object) {
            return depth < Json.MAX_DEPTH && object(realm, object, depth + 1);
        } else if (value instanceof JSArrayObject array) {
            return depth < Json.MAX_DEPTH && array(realm, array, depth + 1);
        } else if (value instanceof Number number && JSRuntime.isNumber(value)) {
            number(number.doubleValue());
        } else if (value instanceof Boolean truth) {
            ascii(truth ? "true" : "false");
        } else if (Null.instance.equals(value)) {
            ascii("null");
        } else {
            return false;
        }
        return true;
    }

    private boolean object(JSRealm realm, JSOrdinaryObject object, int depth) {
        Member[] members = layouts.get(object.getShape());
        members = members == null ? learnLayout(object) : members;
        if (members == null || !realm.getObjectPrototype().equals(object.getPrototypeOf())) {
            return false;
        }
        put('{');
        int start = length;
        for (Member member : members) {
            Object value = member.getter().get(object);
            if (Undefined.instance.equals(value)) {
                omitted++;
                continue;
            }
            if (length > start) {
                put(',');
            }
            put(member.label(), 0, member.label().length);
            if (!value(realm, value, depth)) {
                return false;
            }
        }
        put('}');
        return true;
    }

    private Member @Nullable [] learnLayout(JSOrdinaryObject object) {
        Shape shape = object.getShape();
        if (!EngineObjects.isPlain(object) || shape.hasProperty(Strings.TO_JSON)) {
            return null;
        }
        List<TruffleString> names = JSShape.getEnumerablePropertyNames(shape);
        Member[] members = new Member[names.size()];
        int start = length;
        int nameBytes = 0;
        for (int i = 0; i < members.length; i++) {
            if (!EngineObjects.isData(shape.getProperty(names.get(i))) || !string(names.get(i))) {
                return null;
            }
            put(':');
            members[i] = new Member(Arrays.copyOfRange(out, start, length), shape.makePropertyGetter(names.get(i)));
            nameBytes += length - start;
            length = start;
            if (nameBytes > MAX_KEPT_NAME_BYTES) {
                return null;
            }
        }
        // An object with no members takes a place in the table too.
        keptNameBytes += nameBytes + 1;
        if (keptNameBytes > MAX_KEPT_NAME_BYTES) {
            layouts.clear();
            keptNameBytes = nameBytes;
        }
        layouts.put(shape, members);
        return members;
    }

    private boolean array(JSRealm realm, JSArrayObject array, int depth) {
        if (!array.getShape().equals(plainArray)) {
            if (!JSArray.isJSFastArray(array) || array.getShape().hasProperty(Strings.TO_JSON)) {
                return false;
            }
            plainArray = array.getShape();
        }
        if (!realm.getArrayPrototype().equals(array.getPrototypeOf())) {
            return false;
        }
        ScriptArray items = array.getArrayType();
        put('[');
        for (long i = 0, count = items.length(array); i < count; i++) {
            if (i > 0) {
                put(',');
            }
            if (!items.hasElement(array, i) || !value(realm, items.getElement(array, i), depth)) {
                return false;
            }
        }
        put(']');
        return true;
    }

    private boolean string(TruffleString text) {
        InternalByteArray utf8 = Strings.length(text) > MAX_BYTES ? null : EngineJson.utf8Of(text);
        if (utf8 == null) {
            return false;
        }
        byte[] bytes = utf8.getArray();
        int copied = utf8.getOffset();
        int end = utf8.getEnd();
        put('"');
        for (int i = copied; i < end; i++) {
            int b = bytes[i] & 0xFF;
            if (b < ' ' || b == '"' || b == '\\') {
                put(bytes, copied, i - copied);
                escape(b);
                copied = i + 1;
            }
        }
        put(bytes, copied, end - copied);
        put('"');
        return true;
    }

    private void escape(int b) {
        int simple = "\"\\\b\f\n\r\t".indexOf(b);
        put('\\');
        if (simple >= 0) {
            put("\"\\bfnrt".charAt(simple));
        } else {
            ascii("u00");
            put(Character.forDigit(b >> 4, 16));
            put(Character.forDigit(b & 15, 16));
        }
    }

    private void number(double number) {
        double magnitude = Math.abs(number);
        long millionths = Math.round(magnitude * MILLION);
        if (magnitude >= MAX_SHORT_NUMBER || (double) millionths / MILLION != magnitude) {
            ascii(Double.isFinite(number) ? JSRuntime.formatDtoA(number) : "null");
            return;
        }
        if (number < 0) {
            put('-');
        }
        digits((int) (millionths / MILLION));
        int fraction = (int) (millionths % MILLION);
        if (fraction != 0) {
            // The extra digit keeps the leading zeros, and then gives its place to the point.
            int point = length;
            digits(MILLION + fraction);
            out[point] = '.';
            while (out[length - 1] == '0') {
                length--;
            }
        }
    }

    private void digits(int number) {
        if (number >= 10) {
            digits(number / 10);
        }
        put((char) ('0' + number % 10));
    }

    private void ascii(String text) {
        for (int i = 0; i < text.length(); i++) {
            put(text.charAt(i));
        }
    }

    private void put(char ascii) {
        makeRoom(1);
        out[length++] = (byte) ascii;
    }

    private void put(byte[] bytes, int start, int count) {
        makeRoom(count);
        System.arraycopy(bytes, start, out, length, count);
        length += count;
    }

    private void makeRoom(int count) {
        if (count > out.length - length) {
            out = Arrays.copyOf(out, Math.max(2 * out.length, length + count));
        }
    }
}

package dev.sluice.internal.graal;

import com.oracle.truffle.api.object.Property;
import com.oracle.truffle.api.object.Shape;
import com.oracle.truffle.api.strings.TruffleString;
import com.oracle.truffle.js.runtime.JSRealm;
import com.oracle.truffle.js.runtime.array.ScriptArray;
import com.oracle.truffle.js.runtime.builtins.JSArray;
import com.oracle.truffle.js.runtime.builtins.JSArrayBuffer;
import com.oracle.truffle.js.runtime.builtins.JSArrayBufferObject;
import com.oracle.truffle.js.runtime.builtins.JSArrayObject;
import com.oracle.truffle.js.runtime.builtins.JSOrdinary;
import com.oracle.truffle.js.runtime.builtins.JSTypedArrayObject;
import com.oracle.truffle.js.runtime.objects.JSOrdinaryObject;
import com.oracle.truffle.js.runtime.objects.JSProperty;
import com.oracle.truffle.js.runtime.objects.JSShape;
import com.oracle.truffle.js.runtime.objects.Null;
import com.oracle.truffle.js.runtime.objects.Undefined;
import dev.sluice.api.ScriptValue.Kind;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/**
 * Reads plain data straight out of GraalJS's own objects, for one sandbox.
 *
 * <p>Only the classes named Engine* use the engine's internals, and they must be looked at when its version moves.
 * Through the public API each read is a call into the guest, which costs several times what a JSONPath step does. Only
 * bytes and what {@code JSON.parse} could have made are read here, so no script code ever runs; for everything else
 * (getters, proxies, holes) the answer is null, and the caller takes the public way.
 */
final class EngineObjects {
    /** What {@link #member} gives when the object certainly has no such member. */
    static final Object NO_MEMBER = new Object();

    static final Object UNDEFINED = Undefined.instance;

    /** Larger objects are used as maps, and seldom share a shape. */
    private static final int MAX_LAYOUT_MEMBERS = 64;

    private static final int MAX_LAYOUTS = 256;
    private static final VarHandle RECEIVER = findReceiver();

    private record Layout(List<String> keys, Map<String, Property> members) {}

    private final IdentityHashMap<Shape, Layout> layouts = new IdentityHashMap<>();

    private static VarHandle findReceiver() {
        Class<?> holder = Value.class.getSuperclass();
        try {
            return MethodHandles.privateLookupIn(holder, MethodHandles.lookup())
                    .findVarHandle(holder, "receiver", Object.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("This is not the version of GraalJS that Sluice was built for", e);
        }
    }

    /** The engine's own object behind a value. The public API accepts it wherever it accepts the value. */
    static Object unwrap(Value value) {
        return (Object) RECEIVER.get(value);
    }

    static @Nullable Kind kindOf(Object value) {
        if (value instanceof TruffleString || value instanceof String) {
            return Kind.STRING;
        } else if (value instanceof Integer || value instanceof Double) {
            return Kind.NUMBER;
        } else if (value instanceof JSOrdinaryObject
                || value instanceof JSTypedArrayObject
                || value instanceof JSArrayBufferObject) {
            return Kind.OBJECT;
        } else if (value instanceof JSArrayObject) {
            return Kind.ARRAY;
        } else if (value instanceof Boolean) {
            return Kind.BOOLEAN;
        }
        return Null.instance.equals(value) ? Kind.NULL : UNDEFINED.equals(value) ? Kind.UNDEFINED : null;
    }

    static @Nullable String string(Object value) {
        return value instanceof TruffleString text ? text.toJavaStringUncached() : null;
    }

    /** A copy of what is in an {@code ArrayBuffer} or a typed array, unless it can be resized or has been detached. */
    static byte @Nullable [] bytes(Object value) {
        JSTypedArrayObject view = value instanceof JSTypedArrayObject typed ? typed : null;
        if (!((view == null ? value : view.getArrayBuffer()) instanceof JSArrayBufferObject.Heap buffer)
                || buffer.isDetached()
                || !buffer.isFixedLength()) {
            return null;
        }
        int start = view == null ? 0 : view.getByteOffset();
        return Arrays.copyOfRange(
                buffer.getByteArray(), start, start + (view == null ? buffer.getByteLength() : view.getByteLength()));
    }

    /** Negative if it cannot be read here. */
    static long length(Object value) {
        return value instanceof JSArrayObject array ? array.getArrayType().length(array) : -1;
    }

    static @Nullable Object item(Object value, int index) {
        if (!(value instanceof JSArrayObject array) || !JSArray.isJSFastArray(array)) {
            return null;
        }
        ScriptArray items = array.getArrayType();
        return items.hasElement(array, index) ? items.getElement(array, index) : null;
    }

    @Nullable
    List<String> keys(Object value) {
        if (!(value instanceof JSOrdinaryObject object) || !isPlain(object)) {
            return null;
        }
        Layout layout = layoutOf(object.getShape());
        return layout == null ? keysOf(object.getShape()) : layout.keys();
    }

    @Nullable
    Object member(Object value, String name) {
        if (!(value instanceof JSOrdinaryObject object) || !isPlain(object)) {
            return null;
        }
        Layout layout = layoutOf(object.getShape());
        Property member = layout != null
                ? layout.members().get(name)
                : object.getShape()
                        .getProperty(TruffleString.fromJavaStringUncached(name, TruffleString.Encoding.UTF_16));
        if (member == null) {
            return NO_MEMBER;
        }
        return isData(member) ? JSProperty.getValue(member, object, object, null) : null;
    }

    /** An array of the engine's own objects. Call it only while an entry is running. */
    static Object newArray(Object[] items) {
        JSRealm realm = JSRealm.get(null);
        return JSArray.createZeroBasedObjectArray(realm.getContext(), realm, items);
    }

    /** An {@code ArrayBuffer} that takes over these bytes. Call it only while an entry is running. */
    static Object newBuffer(byte[] bytes) {
        JSRealm realm = JSRealm.get(null);
        return JSArrayBuffer.createArrayBuffer(realm.getContext(), realm, bytes);
    }

    static boolean isData(Property member) {
        return JSProperty.isData(member) && !JSProperty.isDataSpecial(member);
    }

    static boolean isPlain(JSOrdinaryObject object) {
        return JSShape.getJSClassNoCast(object.getShape()) instanceof JSOrdinary;
    }

    private @Nullable Layout layoutOf(Shape shape) {
        Layout layout = layouts.get(shape);
        if (layout != null || shape.getPropertyCount() > MAX_LAYOUT_MEMBERS) {
            return layout;
        }
        Map<String, Property> members = new HashMap<>();
        for (Property member : shape.getProperties()) {
            if (member.getKey() instanceof TruffleString name) {
                members.put(name.toJavaStringUncached(), member);
            }
        }
        if (layouts.size() == MAX_LAYOUTS) {
            layouts.clear();
        }
        layout = new Layout(keysOf(shape), members);
        layouts.put(shape, layout);
        return layout;
    }

    private static List<String> keysOf(Shape shape) {
        return JSShape.getEnumerablePropertyNames(shape).stream()
                .map(TruffleString::toJavaStringUncached)
                .toList();
    }
}

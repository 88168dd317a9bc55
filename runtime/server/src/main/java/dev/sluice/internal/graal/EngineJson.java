package dev.sluice.internal.graal;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.frame.VirtualFrame;
import com.oracle.truffle.api.strings.InternalByteArray;
import com.oracle.truffle.api.strings.TruffleString;
import com.oracle.truffle.api.strings.TruffleString.Encoding;
import com.oracle.truffle.js.runtime.JSArguments;
import com.oracle.truffle.js.runtime.JSContext;
import com.oracle.truffle.js.runtime.JSRealm;
import com.oracle.truffle.js.runtime.JavaScriptRootNode;
import com.oracle.truffle.js.runtime.Strings;
import com.oracle.truffle.js.runtime.builtins.JSFunction;
import com.oracle.truffle.js.runtime.builtins.JSFunctionData;
import com.oracle.truffle.js.runtime.objects.Undefined;
import dev.sluice.api.Json;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The quick ways between JSON and a script's values, which is most of what a typical function spends its time on. Each
 * may decline, and then the engine's own {@code JSON} does the work.
 */
final class EngineJson {
    // By thread and not by sandbox, since there are far fewer threads. Neither holds any values.
    private static final ThreadLocal<EngineKeys> KEYS = ThreadLocal.withInitial(EngineKeys::new);
    private static final ThreadLocal<EngineJsonWriter> WRITER = ThreadLocal.withInitial(EngineJsonWriter::new);

    /** Made once for an engine, so that code which calls them is shared between its sandboxes. */
    private final Map<JSContext, List<JSFunctionData>> functions = new ConcurrentHashMap<>();

    static @Nullable Object read(Json json) {
        return EngineJsonReader.read(KEYS.get(), json.bytes(), 0, json.bytes().length);
    }

    static @Nullable Json write(Object value) {
        byte[] text = WRITER.get().write(value);
        return text == null ? null : Json.trusted(text);
    }

    /** For scripts: an array of a parser and a writer, which give undefined to decline. Call it in a context. */
    Object newFunctions() {
        JSRealm realm = JSRealm.get(null);
        List<JSFunctionData> shared = functions.computeIfAbsent(
                realm.getContext(),
                context -> List.of(function(context, EngineJson::parse), function(context, EngineJson::stringify)));
        return EngineObjects.newArray(
                shared.stream().map(each -> JSFunction.create(realm, each)).toArray());
    }

    /** Null if it has half of a surrogate pair, which UTF-8 cannot hold. */
    static @Nullable InternalByteArray utf8Of(TruffleString text) {
        if (text.isCompatibleToUncached(Encoding.UTF_8)) {
            return text.getInternalByteArrayUncached(Encoding.UTF_8);
        }
        return text.isValidUncached(Encoding.UTF_16)
                ? text.switchEncodingUncached(Encoding.UTF_8).getInternalByteArrayUncached(Encoding.UTF_8)
                : null;
    }

    private static Object parse(Object argument) {
        InternalByteArray utf8 = argument instanceof TruffleString text ? utf8Of(text) : null;
        Object value = utf8 == null
                ? null
                : EngineJsonReader.read(KEYS.get(), utf8.getArray(), utf8.getOffset(), utf8.getEnd());
        return value == null ? Undefined.instance : value;
    }

    private static Object stringify(Object argument) {
        byte[] text = WRITER.get().write(argument);
        return text == null
                ? Undefined.instance
                : TruffleString.fromByteArrayUncached(text, Encoding.UTF_8, false)
                        .switchEncodingUncached(Encoding.UTF_16);
    }

    private static JSFunctionData function(JSContext context, UnaryOperator<Object> body) {
        JavaScriptRootNode root = new JavaScriptRootNode(context.getLanguage()) {
            @Override
            public Object execute(VirtualFrame frame) {
                return call(JSArguments.getUserArgument(frame.getArguments(), 0));
            }

            @TruffleBoundary
            private Object call(Object argument) {
                return body.apply(argument);
            }
        };
        return JSFunctionData.createCallOnly(context, root.getCallTarget(), 1, Strings.EMPTY_STRING);
    }
}

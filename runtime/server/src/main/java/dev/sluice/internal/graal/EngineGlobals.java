package dev.sluice.internal.graal;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.object.HiddenKey;
import com.oracle.truffle.api.strings.TruffleString;
import com.oracle.truffle.js.runtime.JSRealm;
import com.oracle.truffle.js.runtime.JSRuntime;
import com.oracle.truffle.js.runtime.Strings;
import com.oracle.truffle.js.runtime.objects.JSAttributes;
import com.oracle.truffle.js.runtime.objects.JSDynamicObject;
import com.oracle.truffle.js.runtime.objects.JSObject;
import com.oracle.truffle.js.runtime.objects.JSObjectUtil;
import com.oracle.truffle.js.runtime.objects.PropertyProxy;
import com.oracle.truffle.js.runtime.objects.Undefined;
import java.util.LinkedHashMap;
import java.util.Map;
import org.graalvm.polyglot.Value;

/**
 * The globals that load their modules when they are first read, and are ordinary variables from then on. All sandboxes
 * share these objects. Accessors would cost each sandbox two functions for every name, whether it used any or not.
 */
final class EngineGlobals {
    /** Where a global object keeps its sandbox's function from a module's name to its exports. */
    private static final HiddenKey REQUIRE = new HiddenKey("require");

    /** By name. A later one takes the place of an earlier. */
    private final Map<String, Lazy> globals = new LinkedHashMap<>();

    /** The global is the module's member of that name or, if that is the module's own name, the module. */
    void add(String name, String module) {
        globals.put(name, new Lazy(name, module, name.equals(module)));
    }

    /** The global is the module itself. */
    void addModule(String name, String module) {
        globals.put(name, new Lazy(name, module, true));
    }

    /** Call it in a context. */
    void install(Value require) {
        JSDynamicObject global = JSRealm.get(null).getGlobalObject();
        JSObjectUtil.putHiddenProperty(global, REQUIRE, EngineObjects.unwrap(require));
        for (Lazy each : globals.values()) {
            JSObjectUtil.defineProxyProperty(global, each.name, each, JSAttributes.getDefaultNotEnumerable());
        }
    }

    private static final class Lazy extends PropertyProxy {
        private final TruffleString name;
        private final TruffleString module;
        private final boolean isModule;

        /** {@code Object.defineProperty} sets the value and then puts this object back, so the value is kept here too. */
        private final HiddenKey assigned;

        Lazy(String name, String module, boolean isModule) {
            this.isModule = isModule;
            this.name = Strings.fromJavaString(name);
            this.module = Strings.fromJavaString(module);
            this.assigned = new HiddenKey(name);
        }

        @Override
        @TruffleBoundary
        public Object get(JSDynamicObject global) {
            Object value = JSObjectUtil.getHiddenProperty(global, assigned);
            if (value == null) {
                Object require = JSObjectUtil.getHiddenProperty(global, REQUIRE);
                Object exports = JSRuntime.call(require, Undefined.instance, new Object[] {module});
                value = isModule ? exports : JSObject.get((JSDynamicObject) exports, name);
            }
            replace(global, value);
            return value;
        }

        @Override
        @TruffleBoundary
        public boolean set(JSDynamicObject global, Object value) {
            JSObjectUtil.putHiddenProperty(global, assigned, value);
            replace(global, value);
            return true;
        }

        private void replace(JSDynamicObject global, Object value) {
            int flags = global.getShape().getProperty(name).getFlags() & JSAttributes.ATTRIBUTES_MASK;
            JSObjectUtil.defineDataProperty(global, name, value, flags);
        }
    }
}

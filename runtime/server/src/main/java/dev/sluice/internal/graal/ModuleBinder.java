package dev.sluice.internal.graal;

import dev.sluice.api.Exports;
import dev.sluice.api.ModuleException;
import dev.sluice.api.SluiceModule;
import dev.sluice.api.port.Log;
import dev.sluice.internal.supervision.Invocation;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.graalvm.polyglot.PolyglotException;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/** Makes a module's Java members into a script's functions, and keeps every Java exception from reaching the script. */
final class ModuleBinder implements Exports {
    private final Realm realm;
    private final ValueConverter values;
    private final SluiceModule module;
    private final Value members;
    private @Nullable String glue;

    private ModuleBinder(Realm realm, SluiceModule module) {
        this.realm = realm;
        this.values = realm.values();
        this.module = module;
        this.members = values.newObject();
    }

    /** The module's exports in this realm. */
    static Value bind(Realm realm, ModuleCatalog catalog, SluiceModule module, Value require) {
        ModuleBinder binder = new ModuleBinder(realm, module);
        try {
            module.define(binder);
            return binder.glue == null ? binder.members : binder.new GlueFiles(catalog, require).get(binder.glue);
        } catch (RuntimeException | LinkageError e) {
            throw binder.toThrow("", e);
        }
    }

    @Override
    public void function(String name, Function body) {
        put(name, values.function(name, arguments -> callSync(name, body, arguments), false));
    }

    @Override
    public void asyncFunction(String name, AsyncFunction body) {
        put(name, values.function(name, arguments -> callAsync(name, body, arguments), true));
    }

    @Override
    public void constant(String name, Object value) {
        put(name, values.toScript(value));
    }

    @Override
    public void glue(String resource) {
        glue = resource;
    }

    private void put(String dottedName, Object member) {
        String[] names = dottedName.split("\\.");
        Value parent = members;
        for (int i = 0; i < names.length - 1; i++) {
            if (values.ownMember(parent, names[i]) == null) {
                parent.putMember(names[i], values.newObject());
            }
            parent = parent.getMember(names[i]);
        }
        parent.putMember(names[names.length - 1], member);
    }

    private Object callSync(String name, Function body, Value[] arguments) {
        try {
            return values.toScript(body.call(new ModuleCall(realm, arguments, 0)));
        } catch (RuntimeException | LinkageError | AssertionError | StackOverflowError e) {
            throw toThrow(name, e);
        }
    }

    private Object callAsync(String name, AsyncFunction body, Value[] arguments) {
        Invocation owner = realm.current();
        Value resolve = arguments[0];
        Value reject = arguments[1];
        try {
            CompletableFuture<?> call =
                    body.call(new ModuleCall(realm, arguments, 2)).toCompletableFuture();
            var _ = call.whenComplete((result, failure) -> realm.resumeLater(owner, () -> {
                owner.hostAnswered(call);
                settle(name, resolve, reject, result, failure);
            }));
            owner.awaitHost(call);
            return values.undefined();
        } catch (RuntimeException | LinkageError | AssertionError | StackOverflowError e) {
            throw toThrow(name, e);
        }
    }

    private void settle(
            String name, Value resolve, Value reject, @Nullable Object result, @Nullable Throwable failure) {
        if (failure != null) {
            reject.executeVoid(toError(name, failure));
            return;
        }
        Object converted;
        try {
            converted = values.toScript(result);
        } catch (RuntimeException e) {
            reject.executeVoid(toError(name, e));
            return;
        }
        resolve.executeVoid(converted);
    }

    private RuntimeException toThrow(String name, Throwable failure) {
        // What the script itself threw, or its cancellation, passes through.
        return failure instanceof PolyglotException e
                ? e
                : toError(name, failure).throwException();
    }

    private Value toError(String name, Throwable failure) {
        String function = name.isEmpty() ? module.name() : module.name() + "." + name;
        return switch (failure) {
            case CompletionException wrapper when wrapper.getCause() != null -> toError(name, wrapper.getCause());
            case ModuleException refusal -> values.error(refusal.errorName(), function + ": " + refusal.getMessage());
            case StackOverflowError _ -> values.error("RangeError", "Maximum call stack size exceeded");
            case PolyglotException e when e.isCancelled() -> throw e;
            default -> {
                // The function's log masks secrets, and an exception may well quote the argument that caused it.
                StringWriter stack = new StringWriter();
                failure.printStackTrace(new PrintWriter(stack));
                realm.current().ports().log().write(Log.Level.ERROR, function + " failed: " + stack);
                yield values.error("Error", function + ": internal error; the server's log has the details");
            }
        };
    }

    /** The module's JavaScript: the file that it named, and those beside it that are required as {@code ./name.js}. */
    private final class GlueFiles {
        private final Map<String, Value> loaded = new HashMap<>();
        private final ModuleCatalog catalog;
        private final Value require;

        GlueFiles(ModuleCatalog catalog, Value requireModule) {
            this.catalog = catalog;
            this.require = values.glueRequire(requireModule, arguments -> sibling(arguments[0].asString()));
        }

        Value get(String resource) {
            Value exports = loaded.get(resource);
            if (exports == null) {
                exports = realm.context().eval(catalog.glue(module, resource)).execute(members, require);
                loaded.put(resource, exports);
            }
            return exports;
        }

        private Value sibling(String resource) {
            try {
                return get(resource);
            } catch (RuntimeException | StackOverflowError e) {
                throw toThrow("", e);
            }
        }
    }
}

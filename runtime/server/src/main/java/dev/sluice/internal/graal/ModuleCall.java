package dev.sluice.internal.graal;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.port.Ports;
import org.graalvm.polyglot.Value;

/** A call from a script, whose arguments are those from {@code first} on. */
final class ModuleCall implements Call {
    private final Realm realm;
    private final Value[] arguments;
    private final int first;

    ModuleCall(Realm realm, Value[] arguments, int first) {
        this.realm = realm;
        this.arguments = arguments;
        this.first = first;
    }

    @Override
    public int argumentCount() {
        return arguments.length - first;
    }

    @Override
    public Argument argument(int index, String name) {
        return new CallArgument(
                realm,
                name,
                index < argumentCount()
                        ? LiveValue.of(realm.values(), arguments[first + index])
                        : LiveValue.undefined(realm.values()));
    }

    @Override
    public Ports ports() {
        return realm.current().ports();
    }

    @Override
    public void checkpoint() {
        realm.context().safepoint();
    }
}

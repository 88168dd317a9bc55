package dev.sluice.internal.graal;

import java.lang.reflect.Field;

/** Sets the engine's private fields, where it offers no option. */
final class EngineFields {
    private EngineFields() {}

    static void set(Object owner, String name, Object value) {
        try {
            Field field = owner.getClass().getDeclaredField(name);
            field.setAccessible(true);
            field.set(owner, value);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("This is not the version of GraalJS that Sluice was built for", e);
        }
    }
}

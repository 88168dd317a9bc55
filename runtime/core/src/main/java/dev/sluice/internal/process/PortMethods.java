package dev.sluice.internal.process;

import dev.sluice.api.port.Ports;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The methods of every port, by name. They are found by reflection, so a new port crosses the socket as it stands. */
final class PortMethods {
    private record Entry(Method port, Method method) {}

    private static final Map<String, Entry> BY_NAME = findAll();

    private PortMethods() {}

    private static Map<String, Entry> findAll() {
        Map<String, Entry> entries = new HashMap<>();
        for (Method port : Ports.class.getMethods()) {
            for (Method method : port.getReturnType().getMethods()) {
                if (!isLocal(port) && Modifier.isAbstract(method.getModifiers())) {
                    entries.put(nameOf(method), new Entry(port, method));
                }
            }
        }
        return Map.copyOf(entries);
    }

    /** The clock is read at once, so each process has its own. */
    static boolean isLocal(Method port) {
        return port.getReturnType() == InstantSource.class;
    }

    static String nameOf(Method method) {
        return method.getDeclaringClass().getSimpleName() + "." + method.getName();
    }

    /** What the method's future completes with. */
    static Type resultType(Method method) {
        return ((ParameterizedType) method.getGenericReturnType()).getActualTypeArguments()[0];
    }

    static List<Wire.Encoded> encode(@Nullable Object @Nullable [] arguments) {
        return arguments == null
                ? List.of()
                : Arrays.stream(arguments).map(Wire::encode).toList();
    }

    /** Makes a call that a child asked for. The result is null for a method that has none. */
    static @Nullable CompletableFuture<?> call(Ports ports, String name, List<Wire.Encoded> encoded) {
        Entry entry = BY_NAME.get(name);
        if (entry == null) {
            throw new IllegalArgumentException("there is no port method " + name);
        }
        Type[] types = entry.method().getGenericParameterTypes();
        @Nullable Object[] arguments = new Object[types.length];
        for (int i = 0; i < types.length; i++) {
            arguments[i] = Wire.decode(encoded.get(i), types[i]);
        }
        try {
            return (CompletableFuture<?>) entry.method().invoke(entry.port().invoke(ports), arguments);
        } catch (InvocationTargetException e) {
            return CompletableFuture.failedFuture(e.getTargetException());
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }
}

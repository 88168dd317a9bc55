package dev.sluice.internal.standard.pubnub;

import dev.sluice.api.Argument;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads the options, and builds the results, that several calls have in common. */
final class Shapes {
    private Shapes() {}

    /** An object of names and values in turn. A member whose value is an empty {@link Optional} is left out. */
    static Map<String, @Nullable Object> object(@Nullable Object... namesAndValues) {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            if (!Optional.empty().equals(namesAndValues[i + 1])) {
                members.put(String.valueOf(namesAndValues[i]), namesAndValues[i + 1]);
            }
        }
        return members;
    }

    /** An object with a member for each name, in order, once all their values are known. */
    static <T> CompletableFuture<Map<String, T>> each(
            Collection<String> names, Function<String, CompletableFuture<T>> lookUp) {
        Map<String, CompletableFuture<T>> pending = new LinkedHashMap<>();
        names.forEach(name -> pending.computeIfAbsent(name, lookUp));
        return CompletableFuture.allOf(pending.values().toArray(CompletableFuture<?>[]::new))
                .thenApply(_ -> {
                    Map<String, T> values = new LinkedHashMap<>();
                    pending.forEach((name, value) -> values.put(name, value.join()));
                    return values;
                });
    }

    /** An array of strings, which is empty if it is missing. */
    static List<String> names(Argument names) {
        if (names.isMissing()) {
            return List.of();
        }
        List<?> given = names.as(List.class);
        if (!given.stream().allMatch(String.class::isInstance)) {
            throw names.invalid("an array of strings");
        }
        return given.stream().map(String.class::cast).toList();
    }

    static List<String> someNames(Argument names) {
        List<String> given = names(names);
        if (given.isEmpty()) {
            throw names.invalid("an array of one name or more");
        }
        return given;
    }

    static boolean flag(Argument flag, boolean byDefault) {
        return flag.isMissing() ? byDefault : flag.asBoolean();
    }
}

package dev.sluice.internal.secrets;

import dev.sluice.api.port.Secrets;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The secrets in {@code SLUICE_SECRET_*} variables. */
public final class EnvironmentSecrets implements Secrets {
    public static final String PREFIX = "SLUICE_SECRET_";

    /** The server's own secret key, which happens to share the prefix. */
    public static final String RESERVED = PREFIX + "KEY";

    private static final Pattern WORD_BREAK =
            Pattern.compile("(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[^A-Za-z0-9]");

    /** By what follows the prefix. */
    private final NavigableMap<String, String> values = new TreeMap<>();

    public EnvironmentSecrets(Map<String, String> environment) {
        environment.forEach((variable, value) -> {
            if (variable.startsWith(PREFIX) && !variable.equals(RESERVED) && !value.isEmpty()) {
                values.put(variable.substring(PREFIX.length()), value);
            }
        });
    }

    /** With further secrets, by name, which those in the environment come before. */
    public EnvironmentSecrets(Map<String, String> environment, Map<String, String> further) {
        this(environment);
        Map<String, String> unset = new HashMap<>(further);
        unset.keySet().removeIf(name -> find(name).isPresent());
        values.putAll(unset);
    }

    @Override
    public CompletableFuture<Optional<String>> get(String name) {
        return CompletableFuture.completedFuture(find(name));
    }

    Optional<String> find(String name) {
        return spellingOf(name).map(values::get);
    }

    /** The first of {@code apiKey}, {@code API_KEY} and {@code APIKEY} that is set. */
    Optional<String> spellingOf(String name) {
        return Stream.of(
                        name,
                        WORD_BREAK.matcher(name).replaceAll("_").toUpperCase(Locale.ROOT),
                        name.replaceAll("[^A-Za-z0-9]", "_").toUpperCase(Locale.ROOT))
                .filter(values::containsKey)
                .findFirst();
    }

    List<String> names() {
        return List.copyOf(values.keySet());
    }

    Collection<String> values() {
        return values.values();
    }
}

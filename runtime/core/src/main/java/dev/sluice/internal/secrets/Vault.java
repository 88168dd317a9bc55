package dev.sluice.internal.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Secrets;
import dev.sluice.internal.manifest.DevVars;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Rows;
import dev.sluice.internal.store.Table;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A server's secrets: those in its environment, which come first, and those stored, encrypted, in its backend. */
public final class Vault implements Secrets {
    public static final int MAX_VALUE_BYTES = 64 * 1024;

    static final int MAX_STORED = 1000;

    private static final Pattern NAME = Pattern.compile("\\w[\\w.-]{0,127}");

    public enum Source {
        ENVIRONMENT,
        STORED
    }

    public record Listing(String name, Source source) {}

    /** A secret cannot be stored as it was given. The message never holds the value. */
    public static final class Refused extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private Refused(String message) {
            super(message, null, false, false);
        }
    }

    private final Map<String, String> variables;
    private volatile EnvironmentSecrets environment;
    private volatile Consumer<String> valueListener = _ -> {};
    private final Table table;
    private final @Nullable Path keyFile;
    private final boolean isShared;

    /** Null until the first secret is stored, so that a server which stores none has no key to look after. */
    private volatile @Nullable VaultKey key;

    /** Reads the key from the environment, or else from {@code dataFolder} if it is there. */
    public Vault(Map<String, String> variables, Backend backend, @Nullable Path dataFolder) {
        this.variables = variables;
        environment = new EnvironmentSecrets(variables);
        table = backend.table("secrets");
        isShared = backend.isShared();
        keyFile = dataFolder == null ? null : dataFolder.resolve(VaultKey.FILE_NAME);
        String given = variables.getOrDefault(VaultKey.VARIABLE, "");
        if (!given.isEmpty()) {
            key = VaultKey.parse(given, VaultKey.VARIABLE);
        } else if (keyFile != null && Files.exists(keyFile)) {
            key = VaultKey.read(keyFile);
        }
    }

    @Override
    public CompletableFuture<Optional<String>> get(String name) {
        Optional<String> given = environment.find(name);
        if (given.isPresent() || !NAME.matcher(name).matches()) {
            return completedFuture(given);
        }
        return table.get(name)
                .thenApply(row ->
                        row.map(stored -> open(name, stored).orElseThrow(() -> new ModuleException(unreadable(name)))));
    }

    /**
     * Gives {@code listener} every value there is, and each that is stored later on any node. It blocks, and warns of
     * secrets that this server's key does not open.
     */
    public void watchValues(Consumer<String> listener) {
        valueListener = listener;
        environment.values().forEach(listener);
        table.watch(name -> {
            var _ = table.get(name)
                    .thenAccept(row -> row.flatMap(stored -> open(name, stored)).ifPresent(listener));
        });
        table.whenOutOfDate(() ->
                Rows.forEach(table, row -> open(row.key(), row.value()).ifPresent(listener)));
        for (Table.Row row : rows().join()) {
            open(row.key(), row.value())
                    .ifPresentOrElse(
                            listener, () -> LoggerFactory.getLogger(Vault.class).warn(unreadable(row.key())));
        }
    }

    /** Sets the secrets of {@code .dev.vars}. They come after those in the environment, and before those stored. */
    public void setDevelopmentSecrets(Map<String, String> secrets) {
        secrets.values().forEach(valueListener);
        environment = new EnvironmentSecrets(variables, secrets);
    }

    /** Fails with {@link Refused} for a name or a value that will not do. */
    public CompletableFuture<Void> set(String name, String value) {
        return rows().thenComposeAsync(
                        rows -> {
                            check(name, value, rows);
                            return table.put(name, sealingKey().seal(name, value));
                        },
                        // It may have to write the key's file.
                        Thread::startVirtualThread)
                .thenAccept(_ -> {});
    }

    /** Throws {@link Refused} unless a secret can be stored under {@code name}. */
    public static void checkName(String name) {
        if (!NAME.matcher(name).matches()) {
            throw new Refused(
                    "a secret's name is 1 to 128 letters, digits, '_', '.' and '-', and starts with no '.' or '-'");
        }
    }

    private void check(String name, String value, List<Table.Row> rows) {
        Optional<String> variable = environment.spellingOf(name);
        checkName(name);
        if (value.isEmpty() || value.getBytes(UTF_8).length > MAX_VALUE_BYTES) {
            throw new Refused("a secret's value must be from 1 byte to 64 KiB long");
        } else if (variable.isPresent() && !variables.containsKey(EnvironmentSecrets.PREFIX + variable.get())) {
            throw new Refused("'" + name + "' comes from " + DevVars.FILE_NAME + "; change it there");
        } else if (variable.isPresent()) {
            throw new Refused("'" + name + "' comes from " + EnvironmentSecrets.PREFIX + variable.get()
                    + " in the server's environment; change it there");
        } else if (rows.size() >= MAX_STORED
                && rows.stream().noneMatch(row -> row.key().equals(name))) {
            throw new Refused("there are " + MAX_STORED + " stored secrets already; remove one");
        }
    }

    /** Says whether there was a stored secret of that name. */
    public CompletableFuture<Boolean> remove(String name) {
        return table.remove(name).thenApply(Optional::isPresent);
    }

    public CompletableFuture<List<Listing>> list() {
        return rows().thenApply(rows -> Stream.concat(
                        environment.names().stream().map(name -> new Listing(name, Source.ENVIRONMENT)),
                        rows.stream().map(row -> new Listing(row.key(), Source.STORED)))
                .toList());
    }

    /** Writers that race can each add one past the limit, so this reads further. */
    private CompletableFuture<List<Table.Row>> rows() {
        return table.list("", "", 2 * MAX_STORED);
    }

    private Optional<String> open(String name, Json sealed) {
        return Optional.ofNullable(key).flatMap(known -> known.open(name, sealed));
    }

    private synchronized VaultKey sealingKey() {
        VaultKey known = key;
        if (known == null && isShared) {
            // A key made here would be this node's alone.
            throw new Refused("nodes that share a backend need the same " + VaultKey.VARIABLE
                    + " to store secrets; make one with: openssl rand -base64 32");
        } else if (known == null) {
            known = keyFile == null ? VaultKey.forThisProcess() : VaultKey.create(keyFile);
            key = known;
        }
        return known;
    }

    private static String unreadable(String name) {
        return "the secret '" + name + "' was stored under a key that this server does not have; restore "
                + VaultKey.FILE_NAME + ", give every node the same " + VaultKey.VARIABLE + ", or set the secret again";
    }
}

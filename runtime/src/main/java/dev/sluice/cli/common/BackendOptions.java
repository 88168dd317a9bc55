package dev.sluice.cli.common;

import static dev.sluice.cli.common.EnvironmentDefaults.FROM_ENVIRONMENT;

import dev.sluice.internal.redis.RedisAddress;
import dev.sluice.internal.redis.RedisBackend;
import dev.sluice.internal.sqlite.Durability;
import dev.sluice.internal.sqlite.SqliteBackend;
import dev.sluice.internal.store.Backend;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The choice of backend. */
public final class BackendOptions {
    @Spec(Spec.Target.MIXEE)
    CommandSpec command;

    /** Text, since picocli would quote a value that it cannot convert, password and all. */
    @Option(
            names = "--backend",
            paramLabel = "URL",
            descriptionKey = FROM_ENVIRONMENT,
            description =
                    "A Redis that holds the data in place of the data folder, and that nodes can share: redis://HOST:PORT, or rediss:// for TLS.")
    @Nullable
    String url;

    /** Also checks the URL. */
    public boolean isRedis() {
        return address().isPresent();
    }

    /** The arguments are for when it is not Redis. */
    public Backend open(Path dataFolder, Durability durability, InstantSource clock) {
        Optional<RedisAddress> address = address();
        if (address.isEmpty()) {
            return SqliteBackend.open(dataFolder, durability, clock);
        }
        RedisBackend redis = RedisBackend.open(address.get());
        redis.warnings().forEach(LoggerFactory.getLogger(BackendOptions.class)::warn);
        return redis;
    }

    private Optional<RedisAddress> address() {
        try {
            return url == null ? Optional.empty() : Optional.of(RedisAddress.parse(url));
        } catch (IllegalArgumentException e) {
            throw new ParameterException(command.commandLine(), "--backend " + e.getMessage());
        }
    }
}

package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.Durability;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Where Redis is, and how to sign in. Neither its text nor any error shows the password.
 *
 * @param authority the PEM file of the certificates to trust, in place of the JDK's
 */
public record RedisAddress(
        boolean tls,
        String host,
        int port,
        int database,
        @Nullable String user,
        @Nullable String password,
        @Nullable Path authority)
        implements BackendAddress {
    private static final int DEFAULT_PORT = 6379;

    /** Throws {@link IllegalArgumentException} for a bad URL, with words that can follow the setting's name. */
    public static RedisAddress parse(String url) {
        boolean tls = url.startsWith("rediss://");
        URI uri = uriOf(url);
        // URI gives no host for a name with an underscore, which containers' names often have.
        Matcher parts = Pattern.compile("(?:([^:@]*):([^@]*)@)?(\\[[\\da-fA-F:.]+]|[\\w.-]+)(?::(\\d{1,5}))?")
                .matcher(Objects.requireNonNullElse(uri.getRawAuthority(), ""));
        if (!parts.matches()
                || uri.getRawFragment() != null
                || !uri.getRawPath().matches("/?|/\\d{1,5}")) {
            throw malformed();
        }
        int port = parts.group(4) == null ? DEFAULT_PORT : Integer.parseInt(parts.group(4));
        if (port < 1 || port > 65_535) {
            throw new IllegalArgumentException("must have a port from 1 to 65535");
        }
        String query = uri.getQuery();
        if (query != null && !(tls && query.matches("ca=[^&]+"))) {
            throw new IllegalArgumentException("takes nothing after ? but ca=FILE, and that only with rediss://");
        }
        return new RedisAddress(
                tls,
                parts.group(3),
                port,
                uri.getPath().length() < 2 ? 0 : Integer.parseInt(uri.getPath().substring(1)),
                decoded(parts.group(1)),
                decoded(parts.group(2)),
                query == null ? null : Path.of(query.substring("ca=".length())));
    }

    private static URI uriOf(String url) {
        try {
            return new URI(url);
        } catch (URISyntaxException quotesThePassword) {
            throw malformed();
        }
    }

    private static IllegalArgumentException malformed() {
        return new IllegalArgumentException(
                "must be redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], with punctuation in the password percent-encoded");
    }

    private static @Nullable String decoded(@Nullable String part) {
        return part == null || part.isEmpty() ? null : URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
    }

    @Override
    public Backend open(Durability durability, InstantSource clock) {
        RedisBackend backend = RedisBackend.open(this);
        backend.warnings().forEach(LoggerFactory.getLogger(RedisBackend.class)::warn);
        return backend;
    }

    @Override
    public Optional<String> whyNoFsync() {
        return Optional.of("does not apply to Redis; set appendfsync always in Redis itself");
    }

    /** Redis quotes the arguments of a command that it does not know. */
    String withoutPassword(String text) {
        return password == null ? text : text.replace("'" + password + "'", "'***'");
    }

    @Override
    public String toString() {
        return (tls ? "rediss://" : "redis://") + host + ":" + port + (database == 0 ? "" : "/" + database);
    }
}

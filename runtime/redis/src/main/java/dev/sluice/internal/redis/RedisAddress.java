package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.StoreSettings;
import java.net.URL;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Where Redis is, and how to sign in. Neither its text nor any error shows the password.
 *
 * @param hosts each with its port
 * @param primaryName what the Sentinels call the primary, or else empty
 * @param authority the PEM file of the certificates to trust, in place of the JDK's
 * @param replicas how many must have a write before it is acknowledged
 */
public record RedisAddress(
        Topology topology,
        boolean tls,
        List<String> hosts,
        String primaryName,
        int database,
        @Nullable String user,
        @Nullable String password,
        @Nullable Path authority,
        int replicas)
        implements BackendAddress {

    public enum Topology {
        /** The primary itself, a name or a proxy that leads to it, or any node of a cluster. */
        DIRECT("", 6379, "/?|/(?<name>)(?<database>\\d{1,5})", "HOST[:PORT][/DATABASE]"),
        SENTINEL(
                "+sentinel",
                26_379,
                "/(?<name>[^/]+)(?:/(?<database>\\d{1,5})?)?",
                "HOST[:PORT],.../PRIMARY[/DATABASE]"),
        CLUSTER("+cluster", 6379, "/?|/(?<name>)(?<database>0)", "HOST[:PORT],...");

        final String suffix;
        private final int defaultPort;
        private final String path;
        private final String form;

        Topology(String suffix, int defaultPort, String path, String form) {
            this.suffix = suffix;
            this.defaultPort = defaultPort;
            this.path = path;
            this.form = form;
        }

        private IllegalArgumentException malformed() {
            return new IllegalArgumentException("must be redis" + suffix + "://[[USER]:PASSWORD@]" + form
                    + ", with punctuation in the password percent-encoded");
        }
    }

    /** {@link URI} takes neither several hosts nor the underscore that containers' names often have. */
    private static final Pattern URL = Pattern.compile(
            "redis(?<tls>s?)[^:]*://(?:(?<user>[^:@/?#\\s]*):(?<password>[^@/?#\\s]*)@)?(?<hosts>[^@/?#]+)(?<path>[^@?#]*)(?:\\?(?<query>[^#]*))?");

    private static final Pattern HOST = Pattern.compile("(\\[[\\da-fA-F:.]+]|[\\w.-]+)(?::(\\d{1,5}))?");

    /** Throws {@link IllegalArgumentException} for a bad URL, with words that can follow the setting's name. */
    public static RedisAddress parse(String url) {
        Topology topology = Stream.of(Topology.values())
                .filter(each -> url.matches("(?s)rediss?" + Pattern.quote(each.suffix) + "://.*"))
                .findFirst()
                .orElseThrow(Topology.DIRECT::malformed);
        Matcher parts = URL.matcher(url);
        Matcher path = Pattern.compile(topology.path).matcher(parts.matches() ? parts.group("path") : "?");
        if (!path.matches()
                || (topology == Topology.DIRECT && parts.group("hosts").contains(","))) {
            throw topology.malformed();
        }
        boolean tls = !parts.group("tls").isEmpty();
        Map<String, String> options = options(parts.group("query"), tls, topology);
        String authority = options.get("ca");
        return new RedisAddress(
                topology,
                tls,
                Stream.of(parts.group("hosts").split(",", -1))
                        .map(host -> withPort(host, topology))
                        .toList(),
                Objects.requireNonNullElse(decoded(path.group("name"), topology), ""),
                path.group("database") == null ? 0 : Integer.parseInt(path.group("database")),
                decoded(parts.group("user"), topology),
                decoded(parts.group("password"), topology),
                authority == null ? null : Path.of(authority),
                Integer.parseInt(options.getOrDefault("replicas", "0")));
    }

    private static String withPort(String host, Topology topology) {
        Matcher parts = HOST.matcher(host);
        if (!parts.matches()) {
            throw topology.malformed();
        }
        int port = parts.group(2) == null ? topology.defaultPort : Integer.parseInt(parts.group(2));
        if (port < 1 || port > 65_535) {
            throw new IllegalArgumentException("must have a port from 1 to 65535");
        }
        return parts.group(1) + ":" + port;
    }

    private static Map<String, String> options(@Nullable String query, boolean tls, Topology topology) {
        Map<String, String> options = new HashMap<>();
        for (String pair : query == null ? new String[0] : query.split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (!(pair.matches("replicas=\\d{1,2}") || (tls && pair.matches("ca=.+")))
                    || options.put(parts[0], Objects.requireNonNull(decoded(parts[1], topology))) != null) {
                throw new IllegalArgumentException(
                        "takes nothing after ? but replicas=N, and ca=FILE, which goes only with rediss://");
            }
        }
        return options;
    }

    private static @Nullable String decoded(@Nullable String part, Topology topology) {
        try {
            return part == null || part.isEmpty() ? null : URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException quotesThePassword) {
            throw topology.malformed();
        }
    }

    @Override
    public Backend open(StoreSettings settings) {
        RedisBackend backend = RedisBackend.open(this, settings, null);
        backend.warnings().forEach(LoggerFactory.getLogger(RedisBackend.class)::warn);
        return backend;
    }

    @Override
    public void read(Consumer<Item> action) {
        RedisVisit.with(this, visit -> {
            new RedisExport(visit.link()).forEach(action);
            return true;
        });
    }

    @Override
    public Optional<String> clear(long bytesToCome) {
        return RedisVisit.with(this, visit -> visit.clear(bytesToCome)) ? Optional.of("deleted") : Optional.empty();
    }

    @Override
    public Optional<String> whyNoFsync() {
        return Optional.of("does not apply to Redis; set appendfsync always in Redis itself");
    }

    /** Redis quotes the arguments of a command that it does not know. */
    String withoutPassword(String text) {
        return password == null ? text : text.replace("'" + password + "'", "'***'");
    }

    /** Of one host, as Vert.x takes it. */
    String urlOf(String host) {
        return (tls ? "rediss://" : "redis://") + host + (database == 0 ? "" : "/" + database);
    }

    @Override
    public String toString() {
        return (tls ? "rediss" : "redis") + topology.suffix + "://" + String.join(",", hosts)
                + (primaryName.isEmpty() ? "" : "/" + primaryName) + (database == 0 ? "" : "/" + database);
    }
}

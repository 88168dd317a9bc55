package dev.sluice.internal.server;

import dev.sluice.internal.access.KeySet;
import dev.sluice.internal.http.WebServer;
import dev.sluice.internal.names.Schemes;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.Durability;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.text.Quantities;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds settings that cannot work, or that would leave a server open to strangers. */
record SettingsCheck(ServerBuilder settings, ServerBuilder.Names names) {
    Optional<String> firstProblem() {
        return Stream.<Supplier<@Nullable String>>of(
                        this::port, this::backend, this::keys, this::tls, this::origins, this::isolation)
                .flatMap(check -> Stream.ofNullable(check.get()))
                .findFirst();
    }

    private @Nullable String port() {
        if (settings.maxConnections < 1) {
            return names.maxConnections() + " must be 1 or more";
        }
        return settings.port < 0 || settings.port > 65_535
                ? names.port() + " must be from 0 to 65535, not " + settings.port
                : null;
    }

    private @Nullable String backend() {
        try {
            BackendAddress address = BackendAddress.parse(settings.backend);
            if (settings.maxStorage < Space.MIN_LIMIT) {
                return names.maxStorage() + " must be " + Quantities.formatBytes(Space.MIN_LIMIT) + " or more";
            } else if (settings.maxStorage != Long.MAX_VALUE && !address.takesSizeLimit()) {
                return names.maxStorage() + " does not apply to data in memory, which has a bound of its own";
            }
            return address.whyNoFsync()
                    .filter(_ -> settings.durability == Durability.FSYNC)
                    .map(why -> names.fsync() + " " + why)
                    .orElse(null);
        } catch (IllegalArgumentException e) {
            boolean mayLackJar = names.equals(ServerBuilder.Names.METHODS) && e instanceof Schemes.Unknown;
            return names.backend() + " " + e.getMessage()
                    + (mayLackJar
                            ? "; each other backend needs its jar, such as dev.sluice:sluice-sqlite or sluice-redis"
                            : "");
        }
    }

    private @Nullable String keys() {
        KeySet keys = settings.keys;
        if (!Stream.of(keys.publish(), keys.subscribe()).allMatch(key -> key.matches("\\w[\\w.-]{0,127}"))) {
            return "each key in " + names.keys() + " may have up to 128 letters, digits, dots, - and _";
        } else if (keys.secret() != null
                && List.of("", keys.publish(), keys.subscribe()).contains(keys.secret())) {
            return names.secretKey() + " may be neither empty nor one of the other keys, which every client has";
        } else if (keys.hasDemoKey() && settings.host != null && !isLoopback(settings.host)) {
            return "anyone who can reach " + settings.host + " could use the demo keys. " + names.howToSetKeys();
        }
        return null;
    }

    private @Nullable String tls() {
        WebServer.Tls tls = settings.tls;
        if (tls == null) {
            return null;
        } else if (settings.host == null) {
            return "tls() has no effect without listen()";
        }
        return Stream.of(tls.certificate(), tls.privateKey())
                .filter(file -> !Files.isReadable(file))
                .map(file -> "cannot read " + file)
                .findFirst()
                .orElse(null);
    }

    private @Nullable String origins() {
        return settings.origins.stream()
                .filter(origin -> !origin.matches("\\*|null|[a-zA-Z][\\w+.-]*://[^/*\\s]+/?"))
                .map(origin -> names.allowOrigin() + " takes an origin such as https://app.example.com, not " + origin)
                .findFirst()
                .orElse(null);
    }

    private @Nullable String isolation() {
        if (settings.childHeapBytes == null) {
            return null;
        } else if (settings.childHeapBytes < ServerBuilder.MIN_CHILD_HEAP_BYTES) {
            return "isolateInProcesses() takes a heap of " + Quantities.formatBytes(ServerBuilder.MIN_CHILD_HEAP_BYTES)
                    + " or more, in bytes";
        }
        return settings.modules.isEmpty()
                ? null
                : "an object given to module() cannot reach a child process; use moduleJars() with isolateInProcesses()";
    }

    static boolean isLoopback(String host) {
        try {
            return !host.isEmpty()
                    && Arrays.stream(InetAddress.getAllByName(host)).allMatch(InetAddress::isLoopbackAddress);
        } catch (UnknownHostException e) {
            return false;
        }
    }
}

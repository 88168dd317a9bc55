package dev.sluice.internal.source;

import java.util.Optional;
import java.util.Set;

/** The names of Node's own modules. */
public final class NodeModules {
    public static final String PREFIX = "node:";

    /** The one that the engine provides itself, since it holds the project's vars. */
    public static final String PROCESS = "node:process";

    /** Those that may be named without the prefix. */
    private static final Set<String> NAMES = Set.of("""
            assert async_hooks buffer child_process cluster console constants crypto dgram diagnostics_channel dns domain
            events fs http http2 https inspector module net os path perf_hooks process punycode querystring readline repl
            stream string_decoder sys timers tls trace_events tty url util v8 vm wasi worker_threads zlib
            """.split("\\s+"));

    private NodeModules() {}

    /** The name with its prefix, if Node would take {@code specifier} for a module of its own. */
    public static Optional<String> nameOf(String specifier) {
        if (specifier.startsWith(PREFIX)) {
            // Packages written for browsers ask for this stand-in by name.
            return Optional.of(specifier.startsWith(PROCESS + "/browser") ? PROCESS : specifier);
        }
        return NAMES.contains(specifier.split("/", 2)[0]) ? Optional.of(PREFIX + specifier) : Optional.empty();
    }
}

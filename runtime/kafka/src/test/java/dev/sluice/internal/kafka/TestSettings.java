package dev.sluice.internal.kafka;

import dev.sluice.internal.connector.ConnectorSettings;
import dev.sluice.testing.Folders;
import java.util.Map;

/** A connector's settings, as the core reads them from these entries of a YAML mapping. */
final class TestSettings {
    private TestSettings() {}

    static ConnectorSettings source(String entries) {
        return Folders.manifest("sources: {it: {channel: c, " + entries + "}}")
                .routing()
                .sources()
                .getFirst()
                .resolve(Map.of());
    }

    static ConnectorSettings sink(String entries) {
        return Folders.manifest("sinks: {it: {channel: c, " + entries + "}}")
                .routing()
                .sinks()
                .getFirst()
                .resolve(Map.of());
    }
}

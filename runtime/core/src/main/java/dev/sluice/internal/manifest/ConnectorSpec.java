package dev.sluice.internal.manifest;

import java.util.List;
import java.util.Map;

/** One entry under {@code sources} or {@code sinks}. */
public sealed interface ConnectorSpec permits SourceSpec, SinkSpec {
    ConnectorValues values();

    /** {@code source} or {@code sink}. */
    String kind();

    /** Its channels, for people. */
    List<String> describe();

    default String name() {
        return values().name();
    }

    /** What its dead letters are listed under. No function can have this name. */
    default String jobName() {
        return kind() + ":" + name();
    }

    /**
     * Its settings for a client.
     *
     * @throws ProjectException if the secrets make them invalid
     */
    default ConnectorValues resolve(Map<String, String> secrets) {
        ConnectorValues resolved = values().withSecrets(secrets);
        RoutingReader.checkWithProvider(resolved, this instanceof SourceSpec);
        return resolved;
    }
}

package dev.sluice.internal.manifest;

import java.util.List;
import java.util.stream.Stream;

/** A project's sources and sinks, in the order they were written. */
public record Routing(List<SourceSpec> sources, List<SinkSpec> sinks) {
    public static final Routing NONE = new Routing(List.of(), List.of());

    public List<ConnectorSpec> all() {
        return Stream.<ConnectorSpec>concat(sources.stream(), sinks.stream()).toList();
    }

    public boolean passesThrough() {
        return sources.stream().anyMatch(source -> !source.stores());
    }
}

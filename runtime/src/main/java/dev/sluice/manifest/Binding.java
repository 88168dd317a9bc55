package dev.sluice.manifest;

import dev.sluice.names.ChannelPattern;
import dev.sluice.names.PathPattern;
import java.util.List;

/** Which events of its trigger a function gets. */
public sealed interface Binding {
    record Channels(List<ChannelPattern> patterns) implements Binding {}

    record Path(PathPattern pattern) implements Binding {}

    record Timer(Schedule schedule) implements Binding {}
}

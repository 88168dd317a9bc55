package dev.sluice.internal.manifest;

import dev.sluice.api.Json;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.names.PathPattern;
import dev.sluice.jsonpath.Filter;
import dev.sluice.jsonpath.JsonPathException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which events of its trigger a function gets. */
public sealed interface Binding {
    record Channels(List<ChannelPattern> patterns, @Nullable Filter when) implements Binding {
        /** Where {@code when} cannot be decided, the function is asked: a message must not get past it by being hard to read. */
        public boolean wants(Json message) {
            try {
                return when == null || when.test(message.bytes());
            } catch (JsonPathException e) {
                return true;
            }
        }
    }

    record Path(PathPattern pattern) implements Binding {}

    record Timer(Schedule schedule) implements Binding {}
}

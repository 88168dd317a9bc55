package dev.sluice.internal.manifest;

import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.names.PathPattern;
import dev.sluice.internal.text.Quantities;
import dev.sluice.jsonpath.Filter;
import dev.sluice.jsonpath.JsonPathSyntaxException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which events of its trigger a function gets. */
public sealed interface Binding {
    /** For people, as in the list of functions. */
    List<String> describe();

    default List<ChannelPattern> channels() {
        return List.of();
    }

    /** What a message on one of its channels must meet to be for the function, if anything. */
    default @Nullable Filter when() {
        return null;
    }

    /** What orders its runs, or divides its windows. */
    default @Nullable KeyPath key() {
        return null;
    }

    /** The length of its windows, if it is a window function. */
    default @Nullable Duration every() {
        return null;
    }

    record Channels(
            List<ChannelPattern> channels,
            @Nullable Filter when,
            @Nullable KeyPath key,
            @Nullable Duration every) implements Binding {
        public Channels(List<ChannelPattern> channels, @Nullable Filter when) {
            this(channels, when, null, null);
        }

        static Channels readWindowed(FunctionReader function) {
            Channels read = read(function);
            return new Channels(
                    read.channels,
                    read.when,
                    read.key,
                    function.required("every", "1m").duration());
        }

        static Channels read(FunctionReader function) {
            YamlValue channel = function.required("channel", "orders.*");
            if (channel.items().isEmpty()) {
                throw channel.error("'channel' needs at least one name or pattern");
            }
            return new Channels(
                    channel.items().stream()
                            .map(item -> item.pattern(ChannelPattern::new))
                            .toList(),
                    function.optional("when").map(Channels::filter).orElse(null),
                    function.optional("key").map(Channels::key).orElse(null),
                    null);
        }

        static KeyPath key(YamlValue key) {
            try {
                return KeyPath.parse(key.text().strip());
            } catch (IllegalArgumentException e) {
                throw key.error("'key' " + e.getMessage());
            }
        }

        static Filter filter(YamlValue when) {
            try {
                return Filter.compile(when.text().strip());
            } catch (JsonPathSyntaxException e) {
                throw when.error("'when' is not an RFC 9535 filter: " + e.getMessage());
            }
        }

        @Override
        public List<String> describe() {
            return channels.stream().map(Object::toString).toList();
        }
    }

    record Path(PathPattern pattern) implements Binding {
        static Path read(FunctionReader function) {
            return new Path(function.required("path", "orders/*").pattern(PathPattern::new));
        }

        @Override
        public List<String> describe() {
            return List.of(pattern.toString());
        }
    }

    record Timer(Schedule schedule) implements Binding {
        static Timer read(FunctionReader function) {
            YamlValue cron = function.optional("cron").orElse(null);
            if (cron == null) {
                return new Timer(
                        new Schedule.Every(function.required("every", "5s").duration()));
            } else if (function.optional("every").isPresent()) {
                throw cron.error("give 'every' or 'cron', not both");
            }
            try {
                return new Timer(Schedule.Cron.parse(cron.text()));
            } catch (IllegalArgumentException e) {
                throw cron.error("'cron' must be five fields, as in \"*/5 * * * *\": " + e.getMessage());
            }
        }

        @Override
        public List<String> describe() {
            return List.of(
                    switch (schedule) {
                        case Schedule.Every every -> "every " + Quantities.formatDuration(every.pause());
                        case Schedule.Cron cron -> cron.expression();
                    });
        }
    }
}

package dev.sluice.internal.manifest;

import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.names.ChannelPattern;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads {@code sources} and {@code sinks}. It goes on after a faulty entry. */
final class RoutingReader {
    static final String SOURCES = "sources";
    static final String SINKS = "sinks";

    private static final List<String> SOURCE_KEYS =
            List.of("url", "channel", "decode", "store", "retries", "concurrency");
    private static final List<String> SINK_KEYS = List.of("url", "channel", "when", "encode");
    private static final Pattern PLACEHOLDER = Pattern.compile("(?<!\\$)\\{\\w*}");
    private static final int DEFAULT_RETRIES = 3;
    private static final int DEFAULT_CONCURRENCY = 512;

    private final ProjectFiles files;
    private final Map<String, String> vars;
    private final Consumer<Runnable> noteProblems;

    /** {@code noteProblems} runs a step, and keeps the {@link ProjectException} that it throws. */
    RoutingReader(ProjectFiles files, Map<String, String> vars, Consumer<Runnable> noteProblems) {
        this.files = files;
        this.vars = Map.copyOf(vars);
        this.noteProblems = noteProblems;
    }

    Routing read(YamlValue root) {
        return new Routing(entries(root, SOURCES, this::source), entries(root, SINKS, this::sink));
    }

    private <T> List<T> entries(YamlValue root, String section, Function<ConnectorValues, T> reader) {
        List<T> read = new ArrayList<>();
        for (YamlValue.Member entry : root.membersOf(section)) {
            noteProblems.accept(() -> read.add(reader.apply(valuesOf(entry))));
        }
        return List.copyOf(read);
    }

    private ConnectorValues valuesOf(YamlValue.Member entry) {
        String name = entry.key().text();
        if (!name.matches("\\w[\\w.-]{0,63}")) {
            throw entry.key()
                    .error("the name of a source or a sink must be up to 64 ASCII letters, digits, '_', '.' and '-'");
        }
        ConnectorValues values = new ConnectorValues(name, entry.value(), vars, files);
        values.require("url", "mqtt://127.0.0.1:1883");
        var _ = values.secretNames();
        return values;
    }

    private SourceSpec source(ConnectorValues values) {
        checkWithProvider(values, true);
        values.require("channel", "readings.{topic}");
        YamlValue channel = values.known("channel").orElseThrow();
        allowPlaceholder(values, "channel", SourceSpec.TOPIC);
        return new SourceSpec(
                values,
                channel.pattern(text -> {
                    ChannelName.checkPublishable(text);
                    return text;
                }),
                format(values, "decode"),
                values.known("store").flatMap(_ -> values.flag("store")).orElse(true),
                values.known("retries")
                        .flatMap(_ -> values.count("retries", 0, 100))
                        .orElse(DEFAULT_RETRIES),
                values.known("concurrency")
                        .flatMap(_ -> values.count("concurrency", 1, 4096))
                        .orElse(DEFAULT_CONCURRENCY));
    }

    private SinkSpec sink(ConnectorValues values) {
        allowPlaceholder(values, "topic", SinkSpec.CHANNEL);
        checkWithProvider(values, false);
        values.require("channel", "orders.*");
        if (values.known("channel").orElseThrow().items().isEmpty()) {
            throw values.error("channel", "'channel' needs at least one name or pattern");
        }
        Binding.Channels binding = new Binding.Channels(
                values.items("channel").stream()
                        .map(item -> item.pattern(ChannelPattern::new))
                        .toList(),
                values.known("when").map(Binding.Channels::filter).orElse(null),
                values.known("key").map(Binding.Channels::key).orElse(null),
                null);
        return new SinkSpec(values, binding, format(values, "encode"));
    }

    /** Does nothing while a secret hides which provider it is. */
    static void checkWithProvider(ConnectorValues values, boolean isSource) {
        values.provider().ifPresent(provider -> {
            values.allowOnly(Stream.concat(
                            (isSource ? SOURCE_KEYS : SINK_KEYS).stream(),
                            (isSource ? provider.sourceKeys() : provider.sinkKeys()).stream())
                    .distinct()
                    .toList());
            if (!isSource) {
                provider.checkSink(values);
                return;
            }
            provider.checkSource(values);
            if (!values.flag("store").orElse(true) && !provider.canPassThrough()) {
                throw values.error("store", "'store: false' needs a broker that keeps its own log, as Kafka does");
            }
        });
    }

    private static void allowPlaceholder(ConnectorValues values, String key, String allowed) {
        values.text(key).stream()
                .flatMap(text -> PLACEHOLDER.matcher(text).results())
                .filter(found -> !found.group().equals(allowed))
                .findFirst()
                .ifPresent(found -> {
                    throw values.error(
                            key,
                            "'%s' cannot have %s in it; only %s is filled in here, and ${NAME}"
                                    .formatted(key, found.group(), allowed));
                });
    }

    private static PayloadFormat format(ConnectorValues values, String key) {
        return values.known(key)
                .map(value -> value.oneOf(List.of(PayloadFormat.values())))
                .orElse(PayloadFormat.JSON);
    }
}

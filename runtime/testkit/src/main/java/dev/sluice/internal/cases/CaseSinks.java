package dev.sluice.internal.cases;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.connector.SinkRecord;
import dev.sluice.internal.manifest.SinkSpec;
import dev.sluice.internal.relay.SinkFormat;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoredMessage;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;

/** Works out what a project's sinks would send. It has no clients. */
final class CaseSinks {
    private final Map<String, SinkFormat> formats = new LinkedHashMap<>();
    private final Queue<Entry> unread = new ConcurrentLinkedQueue<>();

    /** A secret that the case does not give stands for itself, as {@code ${NAME}}. */
    CaseSinks(List<SinkSpec> sinks, Map<String, String> secrets, MessageLog log) {
        for (SinkSpec sink : sinks) {
            Map<String, String> values = sink.values().secretNames().stream()
                    .collect(Collectors.toMap(name -> name, name -> secrets.getOrDefault(name, "${" + name + "}")));
            formats.put(sink.name(), new SinkFormat(sink, sink.values().withSecrets(values)));
        }
        if (!sinks.isEmpty()) {
            log.follow(unread::addAll);
        }
    }

    /** Adds what has been committed since the last call. */
    void addTo(CaseRecord record) {
        for (Entry entry = unread.poll(); entry != null; entry = unread.poll()) {
            StoredMessage message = entry.message();
            if (message.kind() == StoredMessage.Kind.MESSAGE) {
                formats.forEach((sink, format) -> add(sink, format.format("", message), message, record));
            }
        }
    }

    private static void add(String sink, SinkFormat.Result result, StoredMessage message, CaseRecord record) {
        switch (result) {
            case SinkFormat.Skipped _ -> {}
            case SinkFormat.Unsendable(String problem) ->
                record.mishaps.add("sink '" + sink + "' would make a dead letter: " + problem);
            case SinkFormat.Formatted(SinkRecord sent) -> {
                Map<String, String> labels =
                        new HashMap<>(Map.of("sink", sink, "channel", sent.channel(), "topic", sent.topic()));
                byte[] key = sent.key();
                if (key != null) {
                    labels.put("key", new String(key, UTF_8));
                }
                record.sent.add(new SentMessage(labels, message.body(), null, "sink '" + sink + "' to send"));
            }
        }
    }
}

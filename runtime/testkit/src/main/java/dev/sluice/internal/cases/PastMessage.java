package dev.sluice.internal.cases;

import dev.sluice.internal.manifest.ChannelSpec;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoredMessage;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** One entry of {@code given.history}: a message that was stored some time {@code ago}, and that no function sees arrive. */
record PastMessage(StoredMessage message, Duration ago) {
    static PastMessage read(YamlValue entry, Instant now) {
        entry.allowOnly(List.of("channel", "message", "meta", "publisher", "ago"));
        Duration ago = entry.get("ago").map(YamlValue::duration).orElse(Duration.ZERO);
        if (ago.toMillis() > now.toEpochMilli()) {
            throw Fields.required(entry, "ago").error("'ago' reaches back before 1970");
        }
        return new PastMessage(
                new StoredMessage(
                        StoredMessage.Kind.MESSAGE,
                        Fields.channel(Fields.required(entry, "channel")),
                        Fields.required(entry, "message").json(),
                        entry.get("meta").map(YamlValue::json).orElse(null),
                        entry.get("publisher").map(YamlValue::text).orElse(null),
                        true),
                ago);
    }

    void storeIn(Backend backend) {
        backend.commits()
                .commit(new Commit(message, ChannelSpec.FOREVER, List.of(), Space.Writer.CLIENT, null, null))
                .join();
    }
}

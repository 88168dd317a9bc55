package dev.sluice.internal.observe;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.port.Log;
import java.io.IOException;
import java.time.Instant;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a function logged, and where. It does not hold on to the event, which may be large. */
public record LogLine(
        Instant time,
        Log.Level level,
        String function,
        int version,
        @Nullable String channel,
        @Nullable String path,
        long invocation,
        String message) {

    public void writeMembers(JsonGenerator out) throws IOException {
        out.writeStringField("time", time.toString());
        out.writeStringField("level", level.name().toLowerCase(Locale.ROOT));
        out.writeStringField("function", function);
        out.writeNumberField("version", version);
        out.writeStringField("channel", channel);
        if (path != null) {
            out.writeStringField("path", path);
        }
        out.writeNumberField("invocation", invocation);
        out.writeStringField("message", message);
    }

    /** The channel or the path, or nothing. */
    public String place() {
        return channel != null ? channel : Objects.requireNonNullElse(path, "");
    }
}

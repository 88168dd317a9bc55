package dev.sluice.cli.serve;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.observe.LogLine;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import org.slf4j.event.KeyValuePair;

/** One JSON object for each line. A function's line has the same members as in the admin API. */
final class JsonLogLayout extends LayoutBase<ILoggingEvent> {
    @Override
    public String doLayout(ILoggingEvent event) {
        return JsonOutput.object(out -> write(out, event)) + "\n";
    }

    private static void write(JsonGenerator out, ILoggingEvent event) throws IOException {
        List<KeyValuePair> attached = event.getKeyValuePairs();
        if (attached != null && !attached.isEmpty() && attached.getFirst().value instanceof LogLine line) {
            line.writeMembers(out);
            return;
        }
        out.writeStringField(
                "time", event.getInstant().truncatedTo(ChronoUnit.MILLIS).toString());
        out.writeStringField("level", event.getLevel().toString().toLowerCase(Locale.ROOT));
        out.writeStringField("message", event.getFormattedMessage());
        if (event.getThrowableProxy() != null) {
            out.writeStringField("error", ThrowableProxyUtil.asString(event.getThrowableProxy()));
        }
    }
}

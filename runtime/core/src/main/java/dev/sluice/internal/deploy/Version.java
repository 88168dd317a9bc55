package dev.sluice.internal.deploy;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.internal.json.JsonOutput;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Locale;

/**
 * One state of the project that a server has run.
 *
 * @param replaced the version that was current when this one was made, or 0
 */
public record Version(
        int number, int replaced, Instant createdAt, Source source, String digest, List<String> functions) {
    public enum Source {
        /** The server started from a folder that had changed. */
        FOLDER,
        DEPLOY,
        /** Only the latest of these is kept. */
        DEV;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public void writeMembers(JsonGenerator out) throws IOException {
        out.writeNumberField("version", number);
        out.writeStringField("createdAt", createdAt.toString());
        out.writeStringField("source", source.toString());
        out.writeStringField("digest", digest);
        JsonOutput.writeListField(out, "functions", functions);
    }
}

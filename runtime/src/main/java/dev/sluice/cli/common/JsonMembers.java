package dev.sluice.cli.common;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;

/** Takes a user's JSON out of a server's reply as it was written, which a tree would not keep. */
public final class JsonMembers {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNumberLength(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private JsonMembers() {}

    public static String get(String object, String name) throws IOException {
        try (JsonParser in = FACTORY.createParser(object.toCharArray())) {
            in.nextToken();
            while (in.nextToken() == JsonToken.FIELD_NAME) {
                boolean wanted = in.currentName().equals(name);
                in.nextToken();
                int start = (int) in.currentTokenLocation().getCharOffset();
                in.skipChildren().finishToken();
                if (wanted) {
                    return object.substring(start, (int) in.currentLocation().getCharOffset());
                }
            }
        }
        throw new IOException("the server's reply has no " + name);
    }
}

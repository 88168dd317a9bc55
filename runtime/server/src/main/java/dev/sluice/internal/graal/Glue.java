package dev.sluice.internal.graal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.graalvm.polyglot.Source;

/** JavaScript that is part of Sluice or of a module. */
final class Glue {
    private Glue() {}

    /** A source that evaluates to a function of {@code host} and {@code require}, which gives the file's exports. */
    static Source read(Class<?> neighbour, String resource) {
        try (InputStream in = neighbour.getResourceAsStream(resource)) {
            if (in == null) {
                throw new IllegalStateException("There is no " + resource + " beside " + neighbour.getName());
            }
            String text = "(exports => function (host, require) { 'use strict'; const module = { exports }; "
                    + new String(in.readAllBytes(), UTF_8)
                    + "\nreturn module.exports; })({})";
            return Source.newBuilder("js", text, "sluice:" + resource)
                    .internal(true)
                    .buildLiteral();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

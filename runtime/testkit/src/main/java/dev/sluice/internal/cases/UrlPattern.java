package dev.sluice.internal.cases;

import dev.sluice.internal.pipeline.SimulatedHosts;
import dev.sluice.internal.server.Offline;
import java.util.List;
import java.util.stream.Stream;

/** A whole URL, or its start before a final star. It may be spelt as the function wrote it or as the client sends it. */
record UrlPattern(String text, List<String> spellings) {
    static UrlPattern of(String text) {
        String fixed = text.endsWith("*") ? text.substring(0, text.length() - 1) : text;
        return new UrlPattern(text, List.of(fixed, Offline.asSent(fixed)));
    }

    boolean matches(SimulatedHosts.Asked request) {
        return Stream.of(request.url(), request.written())
                .anyMatch(url -> spellings.stream().anyMatch(text.endsWith("*") ? url::startsWith : url::equals));
    }
}

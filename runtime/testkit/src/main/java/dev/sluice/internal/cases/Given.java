package dev.sluice.internal.cases;

import dev.sluice.api.Json;
import dev.sluice.internal.manifest.YamlValue;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The data, secrets, mocks, history (oldest first) and time that a case starts with. */
record Given(
        Map<String, Json> values,
        Map<String, Double> counters,
        Map<String, String> secrets,
        List<HttpMock> http,
        List<PastMessage> history,
        Instant now) {
    static final Given NOTHING =
            new Given(Map.of(), Map.of(), Map.of(), List.of(), List.of(), Instant.parse("2026-01-01T00:00:00Z"));

    static Given read(YamlValue given) {
        MatchTag.refuseIn(given).allowOnly(List.of("kv", "counters", "secrets", "http", "history", "now"));
        Instant now = given.get("now").map(Given::instant).orElse(NOTHING.now());
        return new Given(
                Fields.map(given, "kv", YamlValue::json),
                Fields.map(given, "counters", Fields::number),
                Fields.map(given, "secrets", YamlValue::text),
                given.get("http").map(YamlValue::items).orElse(List.of()).stream()
                        .map(HttpMock::read)
                        .toList(),
                given.get("history").map(YamlValue::items).orElse(List.of()).stream()
                        .map(entry -> PastMessage.read(entry, now))
                        .sorted(Comparator.comparing(PastMessage::ago).reversed())
                        .toList(),
                now);
    }

    private static Instant instant(YamlValue now) {
        String advice = "'now' must be a time from 1970 to 9999 with its zone, such as 2026-01-01T00:00:00Z";
        try {
            OffsetDateTime time = OffsetDateTime.parse(now.text());
            if (time.toEpochSecond() < 0 || time.getYear() > 9999) {
                throw now.error(advice);
            }
            return time.toInstant();
        } catch (DateTimeParseException e) {
            throw now.error(advice);
        }
    }
}

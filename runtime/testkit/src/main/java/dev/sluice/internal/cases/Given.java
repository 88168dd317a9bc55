package dev.sluice.internal.cases;

import dev.sluice.api.Json;
import dev.sluice.internal.manifest.YamlValue;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;

/** The data, secrets, mocks and time that a case starts with. */
record Given(
        Map<String, Json> values,
        Map<String, Double> counters,
        Map<String, String> secrets,
        List<MockNetwork.Mock> http,
        Instant now) {
    static final Given NOTHING =
            new Given(Map.of(), Map.of(), Map.of(), List.of(), Instant.parse("2026-01-01T00:00:00Z"));

    static Given read(YamlValue given) {
        given.allowOnly(List.of("kv", "counters", "secrets", "http", "now"));
        return new Given(
                Fields.map(given, "kv", YamlValue::json),
                Fields.map(given, "counters", Fields::number),
                Fields.map(given, "secrets", YamlValue::text),
                given.get("http").map(YamlValue::items).orElse(List.of()).stream()
                        .map(MockNetwork.Mock::read)
                        .toList(),
                given.get("now").map(Given::instant).orElse(NOTHING.now()));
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

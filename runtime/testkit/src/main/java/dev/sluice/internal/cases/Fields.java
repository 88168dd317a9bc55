package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.names.ChannelName;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Ways of reading that the parts of a test file share. */
final class Fields {
    private Fields() {}

    static YamlValue required(YamlValue owner, String key) {
        return owner.get(key).orElseThrow(() -> owner.error("'" + key + "' is missing here; add it"));
    }

    /** The mapping under {@code key}, in order; empty if there is none. */
    static <T> Map<String, T> map(YamlValue owner, String key, Function<YamlValue, T> reader) {
        return owner.get(key).map(mapping -> map(mapping, reader)).orElse(Map.of());
    }

    static <T> Map<String, T> map(YamlValue mapping, Function<YamlValue, T> reader) {
        Map<String, T> values = new LinkedHashMap<>();
        mapping.members().forEach(member -> values.put(member.key().text(), reader.apply(member.value())));
        return values;
    }

    /** Refuses an expectation that could not fail. */
    static YamlValue filled(YamlValue mapping, String example) {
        if (mapping.members().isEmpty()) {
            throw mapping.error(mapping.name() + " is empty, so it checks nothing; write something like " + example);
        }
        return mapping;
    }

    static JsonNode tree(YamlValue value) {
        return JsonTrees.read(value.json()).orElseThrow(() -> value.error(value.name() + " is too large to compare"));
    }

    static double number(YamlValue value) {
        JsonNode number = tree(value);
        if (!number.isNumber() || !Double.isFinite(number.doubleValue())) {
            throw value.error(value.name() + " must be a number, not " + number);
        }
        return number.doubleValue();
    }

    static Optional<String> method(YamlValue owner) {
        return owner.get("method").map(method -> method.text().toUpperCase(Locale.ROOT));
    }

    /** Base64, which may be broken into lines. */
    static byte[] bytes(YamlValue value) {
        try {
            return Base64.getDecoder().decode(value.text().replaceAll("\\s", ""));
        } catch (IllegalArgumentException e) {
            throw value.error(value.name() + " is not a Base64 string");
        }
    }

    static String channel(YamlValue name) {
        return name.pattern(text -> {
            ChannelName.checkPublishable(text);
            return text;
        });
    }
}

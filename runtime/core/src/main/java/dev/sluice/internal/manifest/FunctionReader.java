package dev.sluice.internal.manifest;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads one entry under {@code functions}. */
final class FunctionReader {
    private static final List<String> COMMON_KEYS = List.of("file", "trigger", "limits");
    private static final List<String> KEYS = Stream.concat(
                    COMMON_KEYS.stream(), Stream.of(Trigger.values()).flatMap(trigger -> trigger.keys.stream()))
            .distinct()
            .toList();

    /** As many invocations as one function may have under way. */
    private static final int MAX_CONCURRENCY = 8192;

    private final CodeReader code;
    private final YamlValue name;
    private final YamlValue settings;

    FunctionReader(CodeReader code, YamlValue.Member entry) {
        this.code = code;
        this.name = entry.key();
        this.settings = entry.value();
    }

    FunctionSpec read() {
        if (!name.text().matches("[\\p{L}\\p{N}_][\\p{L}\\p{N}_.-]{0,99}")) {
            throw name.error("a function's name must be up to 100 letters, digits, '_', '.' and '-'");
        }
        settings.allowOnly(KEYS);
        Trigger trigger = required("trigger", "before-publish").oneOf(List.of(Trigger.values()));
        for (YamlValue.Member setting : settings.members()) {
            String key = setting.key().text();
            if (!COMMON_KEYS.contains(key) && !trigger.keys.contains(key)) {
                throw setting.key()
                        .error(setting.value().name() + " has no meaning for trigger " + trigger + "; remove it");
            }
        }
        Binding binding = trigger.bindingReader.apply(this);
        boolean passOnError = settings.get("onError")
                .map(value -> value.oneOf(List.of("reject", "pass")).equals("pass"))
                .orElse(false);
        FunctionLimits limits =
                settings.get("limits").map(FunctionReader::limits).orElse(FunctionLimits.DEFAULT);
        return new FunctionSpec(
                name.text(),
                code(),
                trigger,
                binding,
                passOnError,
                settings.get("retries").map(YamlValue::count).orElse(0),
                settings.get("concurrency").map(FunctionReader::concurrency).orElse(null),
                limits);
    }

    private Code code() {
        YamlValue file = required("file", name.text() + ".js");
        return code.read(file.pathInProject(), file::error);
    }

    private static int concurrency(YamlValue value) {
        if (value.count() < 1 || value.count() > MAX_CONCURRENCY) {
            throw value.error("'concurrency' must be from 1 to " + MAX_CONCURRENCY);
        }
        return value.count();
    }

    private static FunctionLimits limits(YamlValue limits) {
        limits.allowOnly(List.of("cpu", "timeout", "allocation", "publishes", "xhrCalls", "kvCalls"));
        FunctionLimits defaults = FunctionLimits.DEFAULT;
        return new FunctionLimits(
                limits.get("cpu").map(YamlValue::duration).orElse(defaults.cpu()),
                limits.get("timeout").map(YamlValue::duration).orElse(defaults.timeout()),
                limits.get("allocation").map(YamlValue::bytes).orElse(defaults.allocation()),
                limits.get("publishes").map(YamlValue::count).orElse(defaults.publishes()),
                limits.get("xhrCalls").map(YamlValue::count).orElse(defaults.xhrCalls()),
                limits.get("kvCalls").map(YamlValue::count).orElse(defaults.kvCalls()));
    }

    Optional<YamlValue> optional(String key) {
        return settings.get(key);
    }

    YamlValue required(String key, String example) {
        return settings.get(key)
                .orElseThrow(() -> name.error("function '%s' needs '%s'; add a line such as %s: %s"
                        .formatted(name.text(), key, key, example)));
    }
}

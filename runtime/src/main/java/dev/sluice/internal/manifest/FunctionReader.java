package dev.sluice.internal.manifest;

import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.names.PathPattern;
import dev.sluice.jsonpath.Filter;
import dev.sluice.jsonpath.JsonPathSyntaxException;
import java.util.List;
import java.util.Optional;

/** Reads one entry under {@code functions}. */
final class FunctionReader {
    private static final List<String> KEYS =
            List.of("file", "trigger", "channel", "when", "onError", "retries", "path", "every", "cron", "limits");

    private final ProjectFiles files;
    private final YamlValue name;
    private final YamlValue settings;

    FunctionReader(ProjectFiles files, YamlValue.Member entry) {
        this.files = files;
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
            if (!applies(setting.key().text(), trigger)) {
                throw setting.key()
                        .error(setting.value().name() + " has no meaning for trigger " + trigger + "; remove it");
            }
        }
        Binding binding = binding(trigger);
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
                limits);
    }

    private static boolean applies(String key, Trigger trigger) {
        return switch (key) {
            case "channel", "when" -> trigger.isOnChannel();
            case "onError" -> trigger.isBefore();
            case "retries" -> trigger.isAfter();
            case "path" -> trigger == Trigger.REQUEST;
            case "every", "cron" -> trigger == Trigger.INTERVAL;
            default -> true;
        };
    }

    private Code code() {
        YamlValue file = required("file", name.text() + ".js");
        String path = file.pathInProject();
        try {
            return Code.read(files, path);
        } catch (ProjectException e) {
            throw file.error(e.getMessage());
        }
    }

    private Binding binding(Trigger trigger) {
        return switch (trigger) {
            case REQUEST -> new Binding.Path(required("path", "orders/*").pattern(PathPattern::new));
            case INTERVAL -> new Binding.Timer(schedule());
            default -> channels();
        };
    }

    private Binding channels() {
        YamlValue channel = required("channel", "orders.*");
        if (channel.items().isEmpty()) {
            throw channel.error("'channel' needs at least one name or pattern");
        }
        return new Binding.Channels(
                channel.items().stream()
                        .map(item -> item.pattern(ChannelPattern::new))
                        .toList(),
                settings.get("when").map(FunctionReader::filter).orElse(null));
    }

    private static Filter filter(YamlValue when) {
        try {
            return Filter.compile(when.text().strip());
        } catch (JsonPathSyntaxException e) {
            throw when.error("'when' is not an RFC 9535 filter: " + e.getMessage());
        }
    }

    private Schedule schedule() {
        Optional<YamlValue> cron = settings.get("cron");
        if (cron.isEmpty()) {
            return new Schedule.Every(required("every", "5s").duration());
        }
        if (settings.get("every").isPresent()) {
            throw cron.get().error("give 'every' or 'cron', not both");
        }
        try {
            return Schedule.Cron.parse(cron.get().text());
        } catch (IllegalArgumentException e) {
            throw cron.get().error("'cron' must be five fields, as in \"*/5 * * * *\": " + e.getMessage());
        }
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

    private YamlValue required(String key, String example) {
        return settings.get(key)
                .orElseThrow(() -> name.error("function '%s' needs '%s'; add a line such as %s: %s"
                        .formatted(name.text(), key, key, example)));
    }
}

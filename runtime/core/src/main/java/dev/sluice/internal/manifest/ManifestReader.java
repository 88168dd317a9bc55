package dev.sluice.internal.manifest;

import java.util.Map;

import dev.sluice.internal.names.ChannelPattern;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Reads sluice.yaml. It goes on after a faulty entry, so that one run shows the problems of all. */
final class ManifestReader {
    private final ProjectFiles files;
    private final List<FunctionSpec> functions = new ArrayList<>();
    private final List<ChannelSpec> channels = new ArrayList<>();
    private final List<AllowList.Rule> allowed = new ArrayList<>();
    private final List<String> problems = new ArrayList<>();
    private Routing routing = Routing.NONE;

    ManifestReader(ProjectFiles files) {
        this.files = files;
    }

    Manifest read() {
        String text = files.read(Manifest.FILE_NAME)
                .orElseThrow(() -> new ProjectException(Manifest.FILE_NAME + ": no such file in the project folder"));
        // A save that was cut short must not take every filter away.
        readRoot(YamlValue.parse(Manifest.FILE_NAME, text)
                .orElseThrow(() -> new ProjectException(Manifest.FILE_NAME
                        + ": the file is empty; for a project with no functions, write: functions: {}")));
        if (!problems.isEmpty()) {
            throw new ProjectException(problems);
        }
        return new Manifest(List.copyOf(functions), List.copyOf(channels), new AllowList(List.copyOf(allowed)), routing);
    }

    AllowList readAllowList() {
        files.read(Manifest.FILE_NAME)
                .flatMap(text -> YamlValue.parse(Manifest.FILE_NAME, text))
                .flatMap(root -> root.get("outbound"))
                .ifPresent(this::readOutbound);
        if (!problems.isEmpty()) {
            throw new ProjectException(problems);
        }
        return new AllowList(List.copyOf(allowed));
    }

    private void readRoot(YamlValue root) {
        root.allowOnly(List.of("functions", "channels", "outbound", RoutingReader.SOURCES, RoutingReader.SINKS));
        for (YamlValue.Member entry : section(root, "functions")) {
            noteProblems(() -> addFunction(entry));
        }
        for (YamlValue.Member entry : section(root, "channels")) {
            noteProblems(() -> addChannel(entry));
        }
        noteProblems(() -> root.get("outbound").ifPresent(this::readOutbound));
        readRouting(root);
    }

    private void readRouting(YamlValue root) {
        routing = new RoutingReader(files, Map.of(), this::noteProblems).read(root);
        // With an entry missing, the rules between entries would mislead.
        if (problems.isEmpty()) {
            routing.sources().forEach(source -> noteProblems(() -> RoutingRules.checkPassThrough(source, routing, functions, channels)));
            noteProblems(() -> RoutingRules.checkLoops(routing));
        }
    }

    private void readOutbound(YamlValue outbound) {
        outbound.allowOnly(List.of("allow"));
        for (YamlValue rule : outbound.get("allow").map(YamlValue::items).orElse(List.of())) {
            noteProblems(() -> allowed.add(rule.pattern(AllowList.Rule::parse)));
        }
    }

    private static List<YamlValue.Member> section(YamlValue root, String key) {
        return root.get(key).map(YamlValue::members).orElse(List.of());
    }

    private void addFunction(YamlValue.Member entry) {
        FunctionSpec function = new FunctionReader(files, entry).read();
        if (function.binding() instanceof Binding.Path(var path)) {
            for (FunctionSpec earlier : functions) {
                if (earlier.binding() instanceof Binding.Path(var taken) && taken.overlaps(path)) {
                    throw entry.value()
                            .get("path")
                            .orElseThrow()
                            .error("path '%s' overlaps '%s' of function '%s'; a request must match only one"
                                    .formatted(path, taken, earlier.name()));
                }
            }
        }
        functions.add(function);
    }

    private void addChannel(YamlValue.Member entry) {
        YamlValue settings = entry.value();
        settings.allowOnly(List.of("retention", "schema", "whenFull"));
        Duration retention = settings.get("retention")
                .map(value -> value.text().equals("forever") ? ChannelSpec.FOREVER : value.duration())
                .orElse(null);
        channels.add(new ChannelSpec(
                entry.key().pattern(ChannelPattern::new),
                retention,
                settings.get("schema")
                        .map(schema -> Schemas.read(files, schema))
                        .orElse(null),
                settings.get("whenFull")
                        .map(value -> value.oneOf(List.of(ChannelSpec.WhenFull.values())))
                        .orElse(null)));
    }

    private void noteProblems(Runnable reading) {
        try {
            reading.run();
        } catch (ProjectException e) {
            problems.addAll(e.problems());
        }
    }
}

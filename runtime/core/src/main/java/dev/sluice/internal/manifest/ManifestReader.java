package dev.sluice.internal.manifest;

import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.text.Suggestions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads sluice.yaml. It goes on after a faulty entry, so that one run shows the problems of all. */
final class ManifestReader {
    /** What an environment may set too. */
    private static final List<String> KEYS =
            List.of("functions", "channels", "outbound", "vars", "assets", RoutingReader.SOURCES, RoutingReader.SINKS);

    private static final String ENVIRONMENTS = "environments";

    private final ProjectFiles files;
    private final @Nullable String environment;
    private final List<FunctionSpec> functions = new ArrayList<>();
    private final List<ChannelSpec> channels = new ArrayList<>();
    private final List<AllowList.Rule> allowed = new ArrayList<>();
    private final Map<String, String> vars = new LinkedHashMap<>();
    private final List<String> problems = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private Routing routing = Routing.NONE;
    private Assets assets = Assets.NONE;

    ManifestReader(ProjectFiles files, @Nullable String environment) {
        this.files = files;
        this.environment = environment;
    }

    Manifest read() {
        String text = files.read(Manifest.FILE_NAME)
                .orElseThrow(() -> new ProjectException(Manifest.FILE_NAME + ": no such file in the project folder"));
        // A save that was cut short must not take every filter away.
        YamlValue whole = YamlValue.parse(Manifest.FILE_NAME, text)
                .orElseThrow(() -> new ProjectException(Manifest.FILE_NAME
                        + ": the file is empty; for a project with no functions, write: functions: {}"));
        return whole.warningOfInvisible(warnings::add, () -> {
            YamlValue root = inEnvironment(whole);
            readRoot(root);
            requireNoProblems();
            warnings.addAll(ForeignPatterns.in(root));
            return manifest();
        });
    }

    /** One function that the manifest need not name. Of the manifest, if there is one, only the settings are read. */
    Manifest readScript(String file, Function<Code, FunctionSpec> function) {
        functions.add(
                function.apply(new CodeReader(files, List.of(file), warnings::add).read(file, ProjectException::new)));
        files.read(Manifest.FILE_NAME)
                .flatMap(text -> YamlValue.parse(Manifest.FILE_NAME, text))
                .map(this::inEnvironment)
                .ifPresent(this::readSettings);
        requireNoProblems();
        return manifest();
    }

    private void requireNoProblems() {
        if (!problems.isEmpty()) {
            throw new ProjectException(problems.stream().distinct().toList());
        }
    }

    private Manifest manifest() {
        return new Manifest(
                List.copyOf(functions),
                List.copyOf(channels),
                new AllowList(List.copyOf(allowed)),
                routing,
                Collections.unmodifiableMap(vars),
                assets,
                warnings.stream().distinct().toList());
    }

    private YamlValue inEnvironment(YamlValue root) {
        if (environment == null) {
            return root;
        }
        List<String> names = root.membersOf(ENVIRONMENTS).stream()
                .map(each -> each.key().text())
                .toList();
        YamlValue chosen = root.get(ENVIRONMENTS)
                .flatMap(all -> all.get(environment))
                .orElseThrow(() ->
                        new ProjectException("%s: has no environment '%s', which --env or SLUICE_ENV asks for; %s"
                                .formatted(
                                        Manifest.FILE_NAME,
                                        environment,
                                        names.isEmpty()
                                                ? "add it under 'environments'"
                                                : Suggestions.hint(environment, names))));
        chosen.allowOnly(KEYS);
        return root.mergedWith(chosen);
    }

    private void readRoot(YamlValue root) {
        root.allowOnly(Stream.concat(KEYS.stream(), Stream.of(ENVIRONMENTS)).toList());
        for (YamlValue.Member entry : root.membersOf(ENVIRONMENTS)) {
            noteProblems(() -> entry.value().allowOnly(KEYS));
        }
        CodeReader code = new CodeReader(files, entryFiles(root), warnings::add);
        for (YamlValue.Member entry : root.membersOf("functions")) {
            noteProblems(() -> addFunction(entry, code));
        }
        for (YamlValue.Member entry : root.membersOf("channels")) {
            noteProblems(() -> addChannel(entry));
        }
        readSettings(root);
        noteProblems(() -> root.get("assets").ifPresent(this::readAssets));
        routing = new RoutingReader(files, vars, this::noteProblems).read(root);
        // With an entry missing, the rules between entries would mislead.
        if (problems.isEmpty()) {
            routing.sources()
                    .forEach(source ->
                            noteProblems(() -> RoutingRules.checkPassThrough(source, routing, functions, channels)));
            noteProblems(() -> RoutingRules.checkLoops(routing));
        }
    }

    private static List<String> entryFiles(YamlValue root) {
        List<String> paths = new ArrayList<>();
        for (YamlValue.Member entry : root.membersOf("functions")) {
            try {
                entry.value().get("file").map(YamlValue::pathInProject).ifPresent(paths::add);
            } catch (ProjectException e) {
                // It is reported when that function is read.
            }
        }
        return paths;
    }

    private void readSettings(YamlValue root) {
        noteProblems(() -> root.get("outbound").ifPresent(this::readOutbound));
        noteProblems(() -> root.membersOf("vars").forEach(entry -> noteProblems(() -> addVar(entry))));
    }

    private void readAssets(YamlValue folder) {
        assets = Assets.read(files, folder, warnings::add);
        functions.stream()
                .map(function -> function.code().entry())
                .filter(file -> file.startsWith(folder.pathInProject() + "/"))
                .forEach(file ->
                        warnings.add(file + ": is among the assets, so anyone can read this function's source"));
    }

    private void addVar(YamlValue.Member entry) {
        if (!entry.key().text().matches("[A-Za-z_]\\w*")) {
            throw entry.key().error("a var's name must be letters, digits and '_', and start with no digit");
        }
        vars.put(entry.key().text(), entry.value().text());
    }

    private void readOutbound(YamlValue outbound) {
        outbound.allowOnly(List.of("allow"));
        for (YamlValue rule : outbound.get("allow").map(YamlValue::items).orElse(List.of())) {
            noteProblems(() -> allowed.add(rule.pattern(AllowList.Rule::parse)));
        }
    }

    private void addFunction(YamlValue.Member entry, CodeReader code) {
        FunctionSpec function = new FunctionReader(code, entry).read();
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
                        .map(schema -> Schemas.read(files, warnings::add, schema))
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

package dev.sluice.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Has esbuild bundle the packages of one {@code node_modules}.
 *
 * <p>Each import is an entry point, and what two of them share is split off, so a package that several use exists once.
 * Nothing is shaken out by what the user's code takes from it: the result then stays the same from version to version,
 * and the engine keeps what it has compiled.
 */
final class PackageBuild {
    /** A package's build for Workers or browsers is the one that does without Node's modules. */
    private static final List<String> OPTIONS = List.of(
            "--bundle",
            "--splitting",
            "--format=esm",
            "--target=es2022",
            "--platform=browser",
            "--conditions=workerd,worker,browser",
            "--main-fields=browser,main,module",
            "--define:process.env.NODE_ENV=process.env.NODE_ENV",
            "--keep-names",
            "--legal-comments=none",
            "--tsconfig-raw={}",
            "--sourcemap=external",
            "--sources-content=false",
            "--external:node:*",
            "--banner:js=import require from \"" + Packages.REQUIRE_MODULE + "\";",
            "--log-level=error",
            "--log-limit=0",
            "--color=false");

    private static final Pattern UNRESOLVED =
            Pattern.compile("(?m)Could not resolve \"([@\\w][\\w@.-]*(?:/[\\w@][\\w@.-]*)*)\"$");
    private static final Pattern ERROR =
            Pattern.compile("\\[ERROR] (.*?)(?: \\(originally .*)?\\n(?:\\n +(\\S.*:\\d+):\\d+:\\n)?");
    private static final String STAND_INS = "missing";
    private static final int MAX_ERRORS_SHOWN = 3;

    /** How an import's entry point is made. */
    private enum Form {
        /** The package's own module. */
        DIRECT(""),
        REQUIRED("export default require(\"%s\")"),
        /** For an ES module that passes on a CommonJS file's exports, whose names are known only when it runs. */
        NAMESPACE("import * as all from \"%s\"; export default { __esModule: true, ...all }");

        final String stub;

        Form(String stub) {
            this.stub = stub;
        }
    }

    private record Entry(String path, Form form) {
        String id() {
            return "entry-" + shortHash(form + path);
        }
    }

    private final Path project;
    private final Path home;
    private final Set<String> builtIn;
    private final FileStamps watched;
    private final FileStamps inputs;

    PackageBuild(Path project, Path home, Set<String> builtIn, FileStamps watched, FileStamps inputs) {
        this.project = project;
        this.home = home;
        this.builtIn = builtIn;
        this.watched = watched;
        this.inputs = inputs;
    }

    /** Throws a {@link SourceException} unless all of them can be built. */
    Packages run(List<PackageImport> imports) {
        Map<String, Entry> entries = new TreeMap<>();
        imports.forEach(
                each -> entries.put(each.key(), new Entry(each.path(), each.required() ? Form.REQUIRED : Form.DIRECT)));
        try (ScratchFolder scratch = ScratchFolder.create()) {
            Esbuild esbuild = Esbuild.find(home, watched)
                    .orElseThrow(() -> new SourceException(
                            "Packages are built with the project's esbuild, which is not installed. Run: "
                                    + Esbuild.installCommand(home)));
            Path out = scratch.path();
            JsonNode meta = bundle(esbuild, entries.values(), out);
            boolean changed = false;
            for (Map.Entry<String, Entry> each : entries.entrySet()) {
                Entry entry = each.getValue();
                if (entry.form() == Form.DIRECT
                        && !isCommonJs(entry, meta)
                        && Files.readString(out.resolve(entry.id() + ".js")).contains("\n__reExport(")) {
                    each.setValue(new Entry(entry.path(), Form.NAMESPACE));
                    changed = true;
                }
            }
            return collect(entries, changed ? bundle(esbuild, entries.values(), out) : meta, out);
        } catch (IOException e) {
            throw new SourceException("The project's esbuild could not be run: " + e.getMessage());
        }
    }

    /**
     * Gives esbuild's account of what it wrote. What a package names and is not there, be it a module of Node's or an
     * optional dependency, gets a stand-in that asks for it at run time. So, as on Node, it fails only if it is reached.
     */
    private JsonNode bundle(Esbuild esbuild, Collection<Entry> entries, Path out) throws IOException {
        Path missing = out.resolve(STAND_INS);
        List<String> arguments = new ArrayList<>(OPTIONS);
        arguments.addAll(List.of("--outdir=" + out, "--metafile=" + out.resolve("meta")));
        builtIn.stream()
                .filter(name -> name.startsWith(NodeModules.PREFIX))
                .forEach(name -> arguments.add("--alias:" + name.substring(NodeModules.PREFIX.length()) + "=" + name));
        for (Entry entry : new LinkedHashSet<>(entries)) {
            // An alias is looked up from the working folder, and never taken for a file there.
            arguments.add("--alias:" + entry.id() + "=" + entry.path());
            String stub = entry.form().stub.formatted(entry.id()).replace("*", "%2A");
            arguments.add(entry.id() + "=" + (stub.isEmpty() ? entry.id() : "data:text/javascript," + stub));
        }
        while (true) {
            String errors =
                    esbuild.run(home, arguments, missing, out.resolve("log")).orElse(null);
            if (errors == null) {
                return JsonTrees.read(Json.parse(Files.readAllBytes(out.resolve("meta"))))
                        .orElseThrow();
            } else if (!addStandIns(errors, missing)) {
                throw new SourceException("esbuild could not build it: " + summary(errors));
            }
        }
    }

    private static boolean addStandIns(String errors, Path missing) throws IOException {
        boolean added = false;
        for (Matcher unresolved = UNRESOLVED.matcher(errors); unresolved.find(); ) {
            Path standIn = missing.resolve(unresolved.group(1) + ".js");
            if (!unresolved.group(1).startsWith("entry-") && !Files.exists(standIn)) {
                Files.createDirectories(standIn.resolveSibling(""));
                Files.writeString(
                        standIn,
                        "const name = \"%s\";\nmodule.exports = require(name);".formatted(unresolved.group(1)));
                added = true;
            }
        }
        return added;
    }

    /** Its advice is left out, as that is about flags which the user cannot give. */
    private static String summary(String errors) {
        String summary = ERROR.matcher(errors + "\n")
                .results()
                .limit(MAX_ERRORS_SHOWN)
                .map(error -> error.group(1)
                        + (error.group(2) == null || error.group(2).startsWith("<") ? "" : " (" + error.group(2) + ")"))
                .collect(Collectors.joining("; "));
        return summary.isEmpty() ? errors : summary;
    }

    private static boolean isCommonJs(Entry entry, JsonNode meta) {
        return meta.path("outputs").properties().stream()
                .filter(output -> fileName(output.getKey()).equals(entry.id() + ".js"))
                .map(output -> meta.path("inputs")
                        .path(output.getValue().path("entryPoint").asText()))
                .anyMatch(input -> input.path("format").asText().equals("cjs"));
    }

    private Packages collect(Map<String, Entry> entries, JsonNode meta, Path out) throws IOException {
        // The scratch folder has another name each time, which must not show in the result.
        String scratch = home.relativize(out) + "/";
        Map<String, String> names = namesOfOutputs(entries.values(), meta, scratch);
        Map<String, String> files = new TreeMap<>();
        for (Map.Entry<String, String> name : names.entrySet()) {
            String text = Packages.SIBLING
                    .matcher(Files.readString(out.resolve(name.getKey())))
                    .replaceAll(sibling -> "\"./" + names.getOrDefault(sibling.group(1), sibling.group(1)) + "\"");
            files.put(Packages.FOLDER + name.getValue(), text.replace(scratch, ""));
            files.put(Packages.FOLDER + name.getValue() + ".map", mapOf(out.resolve(name.getKey() + ".map")));
        }
        Map<String, String> paths = new TreeMap<>();
        entries.forEach((key, entry) -> {
            String name = Objects.requireNonNull(names.get(entry.id() + ".js"));
            if (entry.form() != Form.DIRECT || isCommonJs(entry, meta)) {
                // Its default export is the package's module.exports.
                String facade = name.replaceFirst("js$", "cjs");
                files.put(Packages.FOLDER + facade, "module.exports = require(\"./" + name + "\").default;");
                name = facade;
            }
            paths.put(key, Packages.FOLDER + name);
        });
        meta.path("inputs").fieldNames().forEachRemaining(input -> {
            if (!input.startsWith("<") && !input.contains(scratch)) {
                (input.contains("node_modules/") ? inputs : watched).add(home.resolve(input));
            }
        });
        return new Packages(paths, Map.of(), files);
    }

    /** esbuild's own names depend on where the project lies. These depend only on what a file is made from. */
    private Map<String, String> namesOfOutputs(Collection<Entry> entries, JsonNode meta, String scratch) {
        String place = project.relativize(home) + " ";
        Map<String, String> names = new TreeMap<>();
        for (Entry entry : entries) {
            String label = entry.path().replaceAll("[^\\w.-]+", "_");
            names.put(
                    entry.id() + ".js",
                    label.substring(0, Math.min(label.length(), 100)) + "-" + shortHash(place + entry.id()) + ".js");
        }
        for (Map.Entry<String, JsonNode> output : meta.path("outputs").properties()) {
            StringBuilder identity = new StringBuilder(
                    place + output.getValue().path("entryPoint").asText());
            output.getValue().path("inputs").fieldNames().forEachRemaining(identity::append);
            while (output.getKey().endsWith(".js") && !names.containsKey(fileName(output.getKey()))) {
                String name =
                        "chunk-" + shortHash(identity.append('+').toString().replace(scratch, "")) + ".js";
                if (!names.containsValue(name)) {
                    names.put(fileName(output.getKey()), name);
                }
            }
        }
        return names;
    }

    /** With its sources named from the project's root. Stubs and stand-ins have no name. */
    private String mapOf(Path file) throws IOException {
        JsonNode map = JsonTrees.read(Json.parse(Files.readAllBytes(file))).orElseThrow();
        List<String> sources = new ArrayList<>();
        for (JsonNode source : map.path("sources")) {
            String name = source.asText();
            sources.add(
                    name.startsWith("../")
                            ? project.relativize(file.resolveSibling(name).normalize())
                                    .toString()
                            : "");
        }
        return JsonOutput.object(json -> {
                    json.writeNumberField("version", 3);
                    JsonOutput.writeListField(json, "sources", sources);
                    json.writeStringField("mappings", map.path("mappings").asText());
                })
                .toString();
    }

    private static String fileName(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    private static String shortHash(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().substring(0, 8);
    }
}

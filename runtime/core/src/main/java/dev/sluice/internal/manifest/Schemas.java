package dev.sluice.internal.manifest;

import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.internal.schema.InvalidSchemaException;
import dev.sluice.internal.schema.JsonSchema;
import dev.sluice.internal.text.YamlJson;
import java.util.Optional;
import java.util.function.Consumer;
import org.yaml.snakeyaml.nodes.ScalarNode;

/** Reads a channel's {@code schema}: a JSON or YAML file in the project, or the schema itself. */
final class Schemas {
    private Schemas() {}

    static JsonSchema read(ProjectFiles files, Consumer<String> warnings, YamlValue setting) {
        if (!(setting.node() instanceof ScalarNode)) {
            return compile(files, warnings, setting, Manifest.FILE_NAME, setting.json());
        }
        String path = setting.pathInProject();
        try {
            return compile(
                    files,
                    warnings,
                    setting,
                    path,
                    jsonOf(files, warnings, path).orElseThrow(() -> new ProjectException(path + ": no such file")));
        } catch (ProjectException e) {
            throw e.getMessage().startsWith(Manifest.FILE_NAME) ? e : setting.error(e.getMessage());
        }
    }

    private static JsonSchema compile(
            ProjectFiles files, Consumer<String> warnings, YamlValue setting, String path, Json schema) {
        try {
            return JsonSchema.compile(
                    path,
                    schema.toString(),
                    other -> ProjectFiles.resolve("", other)
                            .flatMap(inside -> jsonOf(files, warnings, inside))
                            .map(Json::toString));
        } catch (InvalidSchemaException e) {
            throw setting.error(
                    (path.equals(Manifest.FILE_NAME) ? "this" : path) + " is not a valid schema: " + e.getMessage());
        }
    }

    private static Optional<Json> jsonOf(ProjectFiles files, Consumer<String> warnings, String path) {
        if (YamlJson.isYamlFile(path)) {
            return files.read(path)
                    .flatMap(text -> YamlValue.parse(path, text))
                    .map(yaml -> yaml.warningOfInvisible(warnings, yaml::json));
        }
        try {
            return files.read(path).map(Json::parse);
        } catch (JsonSyntaxException e) {
            throw new ProjectException(path + ":" + e.line() + ":" + e.column() + ": " + e.problem());
        }
    }
}

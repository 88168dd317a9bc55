package dev.sluice.internal.manifest;

import dev.sluice.internal.names.ChannelPattern;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A project: its sluice.yaml in one environment, with the code that it names. Functions are in the order they were written.
 *
 * @param warnings what is valid, but probably not what was meant
 */
public record Manifest(
        List<FunctionSpec> functions,
        List<ChannelSpec> channels,
        AllowList allowed,
        Routing routing,
        Map<String, String> vars,
        Assets assets,
        List<String> warnings) {
    public static final String FILE_NAME = "sluice.yaml";

    /**
     * Reads a project, with one of its environments or none.
     *
     * @throws ProjectException listing what is wrong with it
     */
    public static Manifest read(ProjectFiles files, @Nullable String environment) {
        return new ManifestReader(files, environment).read();
    }

    public static Manifest read(ProjectFiles files) {
        return read(files, null);
    }

    /**
     * A project of one before-publish function, named after its file. It has the {@code vars} and {@code outbound} of
     * the manifest in {@code files}, if there is one.
     *
     * @throws ProjectException if the file or those settings cannot be read
     */
    public static Manifest ofScript(
            ProjectFiles files, @Nullable String environment, String file, ChannelPattern channel) {
        String name = file.substring(file.lastIndexOf('/') + 1).replaceFirst("(?i)\\.[cm]?[jt]s$", "");
        Binding binding = new Binding.Channels(List.of(channel), null);
        return new ManifestReader(files, environment)
                .readScript(
                        file,
                        code -> new FunctionSpec(
                                name, code, Trigger.BEFORE_PUBLISH, binding, false, 0, null, FunctionLimits.DEFAULT));
    }
}

package dev.sluice.internal.manifest;

import dev.sluice.internal.names.ChannelPattern;
import java.util.List;

/** A project: its sluice.yaml, with the code that it names. Functions are in the order they were written. */
public record Manifest(List<FunctionSpec> functions, List<ChannelSpec> channels, AllowList allowed, Routing routing) {
    public static final String FILE_NAME = "sluice.yaml";

    /**
     * Reads a project.
     *
     * @throws ProjectException listing what is wrong with it
     */
    public static Manifest read(ProjectFiles files) {
        return new ManifestReader(files).read();
    }

    /**
     * This project with the {@code outbound.allow} of the one in {@code files}, of which nothing else is read.
     *
     * @throws ProjectException listing what is wrong with that list
     */
    public Manifest withAllowListOf(ProjectFiles files) {
        return new Manifest(functions, channels, new ManifestReader(files).readAllowList(), routing);
    }

    /**
     * A project of one before-publish function, named after its file.
     *
     * @throws ProjectException if the file cannot be read
     */
    public static Manifest ofScript(ProjectFiles files, String file, ChannelPattern channel) {
        String name = file.substring(file.lastIndexOf('/') + 1).replaceFirst("\\.[cm]?js$", "");
        Binding binding = new Binding.Channels(List.of(channel), null);
        FunctionSpec function = new FunctionSpec(
                name, Code.read(files, file), Trigger.BEFORE_PUBLISH, binding, false, 0, null, FunctionLimits.DEFAULT);
        return new Manifest(List.of(function), List.of(), AllowList.EMPTY, Routing.NONE);
    }
}

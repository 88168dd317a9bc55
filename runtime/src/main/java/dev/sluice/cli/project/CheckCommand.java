package dev.sluice.cli.project;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.Main;
import dev.sluice.cli.common.Engines;
import dev.sluice.cli.common.ModuleOptions;
import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.sandbox.Keys;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.server.Offline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "check", description = "Validate a project or one function, with no network and no stored data.")
public final class CheckCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(
            paramLabel = "DIR|FILE.js",
            arity = "0..1",
            defaultValue = ".",
            description = "A folder with a sluice.yaml, or a function's file (here).")
    Path target;

    @Mixin
    ModuleOptions modules;

    public CheckCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        boolean isProject = Files.isDirectory(target) || Projects.isManifest(target);
        Manifest manifest = isProject ? Projects.ofFolder(target) : Projects.ofScript(target, "*");
        try (Sandboxes sandboxes = Engines.start(modules)) {
            new Pipeline(sandboxes, Offline.services(), Keys.DEMO, new Observer() {}).deploy(manifest);
        }
        terminal.out()
                .write("%s: ok, %s%n"
                        .formatted(target, count(manifest.functions()))
                        .getBytes(UTF_8));
        return Main.SUCCESS;
    }

    public static String count(List<FunctionSpec> functions) {
        return functions.size() + (functions.size() == 1 ? " function" : " functions");
    }
}

package dev.sluice.cli.project;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.common.EnvironmentOption;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.ModuleOptions;
import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.internal.server.Offline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "check", description = "Validate a project or one function, with no network and no stored data.")
public final class CheckCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(
            paramLabel = "DIR|FILE",
            arity = "0..1",
            defaultValue = ".",
            description = "A project, a folder in one, or a function's file (here).")
    Path target;

    @Mixin
    EnvironmentOption environment;

    @Mixin
    ModuleOptions modules;

    public CheckCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        target = Projects.locate(terminal, target);
        boolean isProject = Files.isDirectory(target) || ProjectFolder.isManifest(target);
        Manifest manifest = isProject
                ? Projects.ofFolder(target, environment.name)
                : Projects.ofScript(target, environment.name, "*");
        try (Offline offline = new Offline(modules.load())) {
            offline.withNoNetwork().deployments().deploy(manifest);
        }
        Projects.warn(terminal, manifest.warnings());
        terminal.out()
                .write("%s: ok, %s%n"
                        .formatted(target, Projects.count(manifest.functions()))
                        .getBytes(UTF_8));
        return ExitStatus.SUCCESS;
    }
}

package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.common.EnvironmentOption;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.manifest.Bundle;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "deploy", description = "Send a project to a running server, which checks it and switches to it.")
public final class DeployCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(
            paramLabel = "DIR",
            arity = "0..1",
            defaultValue = ".",
            description = "The project: a folder with a sluice.yaml (here).")
    Path project;

    @Mixin
    EnvironmentOption environment;

    @Mixin
    RemoteOptions remote;

    public DeployCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        project = Projects.locate(terminal, project);
        Bundle bundle = Projects.bundle(project, environment.name);
        JsonNode reply = remote.connect(terminal, project).call("POST", "/admin/versions", bundle.toJson());
        String words = reply.path("changed").asBoolean()
                ? "Deployed version " + reply.path("version") + " ("
                        + Projects.count(bundle.manifest().functions()) + ")"
                : "Nothing to do: version " + reply.path("version") + " is the same";
        remote.report(terminal, reply, words);
        Projects.warn(terminal, bundle.warnings());
        return ExitStatus.SUCCESS;
    }
}

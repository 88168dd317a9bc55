package dev.sluice.cli;

import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.path.PathCommand;
import dev.sluice.cli.project.CheckCommand;
import dev.sluice.cli.project.InitCommand;
import dev.sluice.cli.project.TestCommand;
import dev.sluice.cli.remote.BacklogCommand;
import dev.sluice.cli.remote.BackupCommand;
import dev.sluice.cli.remote.ConnectorsCommand;
import dev.sluice.cli.remote.DeadLettersCommand;
import dev.sluice.cli.remote.DeployCommand;
import dev.sluice.cli.remote.FunctionsCommand;
import dev.sluice.cli.remote.KvCommand;
import dev.sluice.cli.remote.LogsCommand;
import dev.sluice.cli.remote.PublishCommand;
import dev.sluice.cli.remote.ReplayCommand;
import dev.sluice.cli.remote.RollbackCommand;
import dev.sluice.cli.remote.SecretCommand;
import dev.sluice.cli.remote.SubscribeCommand;
import dev.sluice.cli.remote.SwitchCommand;
import dev.sluice.cli.remote.TokenCommand;
import dev.sluice.cli.remote.VersionsCommand;
import dev.sluice.cli.run.RunCommand;
import dev.sluice.cli.serve.DevCommand;
import dev.sluice.cli.serve.ServeCommand;
import dev.sluice.cli.transfer.ExportCommand;
import dev.sluice.cli.transfer.ImportCommand;
import dev.sluice.cli.transfer.RestoreCommand;
import java.util.List;

/** Every command, in the order that the help lists them. */
final class Commands {
    static final List<String> NAMES = List.of(
            "init",
            "dev",
            "test",
            "serve",
            "run",
            "check",
            "path",
            "replay",
            "deploy",
            "versions",
            "rollback",
            "functions",
            "connectors",
            "stop",
            "start",
            "logs",
            "publish",
            "subscribe",
            "kv",
            "secret",
            "token",
            "dead-letters",
            "backlog",
            "backup",
            "restore",
            "export",
            "import",
            "completion");

    private Commands() {}

    static Object create(String name, Terminal terminal) {
        return switch (name) {
            case "serve" -> new ServeCommand(terminal);
            case "replay" -> new ReplayCommand(terminal);
            case "deploy" -> new DeployCommand(terminal);
            case "versions" -> new VersionsCommand(terminal);
            case "rollback" -> new RollbackCommand(terminal);
            case "functions" -> new FunctionsCommand(terminal);
            case "connectors" -> new ConnectorsCommand(terminal);
            case "stop" -> new SwitchCommand.Stop(terminal);
            case "start" -> new SwitchCommand.Start(terminal);
            case "logs" -> new LogsCommand(terminal);
            case "publish" -> new PublishCommand(terminal);
            case "subscribe" -> new SubscribeCommand(terminal);
            case "kv" -> new KvCommand(terminal);
            case "dev" -> new DevCommand(terminal);
            case "completion" -> new CompletionCommand(terminal);
            case "run" -> new RunCommand(terminal);
            case "init" -> new InitCommand(terminal);
            case "test" -> new TestCommand(terminal);
            case "check" -> new CheckCommand(terminal);
            case "secret" -> new SecretCommand(terminal);
            case "token" -> new TokenCommand(terminal);
            case "path" -> new PathCommand(terminal);
            case "dead-letters" -> new DeadLettersCommand(terminal);
            case "backlog" -> new BacklogCommand(terminal);
            case "backup" -> new BackupCommand(terminal);
            case "restore" -> new RestoreCommand(terminal);
            case "export" -> new ExportCommand(terminal);
            case "import" -> new ImportCommand(terminal);
            default -> throw new IllegalArgumentException(name);
        };
    }
}

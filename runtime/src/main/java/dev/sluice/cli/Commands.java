package dev.sluice.cli;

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
            "deploy",
            "versions",
            "rollback",
            "functions",
            "stop",
            "start",
            "logs",
            "publish",
            "subscribe",
            "kv",
            "secret",
            "token",
            "dead-letters",
            "backup",
            "export",
            "import",
            "completion");

    private Commands() {}

    static Object create(String name, Terminal terminal) {
        return switch (name) {
            case "serve" -> new ServeCommand(terminal);
            case "deploy" -> new DeployCommand(terminal);
            case "versions" -> new VersionsCommand(terminal);
            case "rollback" -> new RollbackCommand(terminal);
            case "functions" -> new FunctionsCommand(terminal);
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
            case "backup" -> new BackupCommand(terminal);
            case "export" -> new ExportCommand(terminal);
            case "import" -> new ImportCommand(terminal);
            default -> throw new IllegalArgumentException(name);
        };
    }
}

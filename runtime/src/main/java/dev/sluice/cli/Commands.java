package dev.sluice.cli;

import java.util.List;

/** Every command, in the order that the help lists them. */
final class Commands {
    static final List<String> NAMES =
            List.of("init", "serve", "run", "check", "test", "path", "secret", "token", "dead-letters", "backup");

    private Commands() {}

    static Object create(String name, Terminal terminal) {
        return switch (name) {
            case "serve" -> new ServeCommand(terminal);
            case "run" -> new RunCommand(terminal);
            case "init" -> new InitCommand(terminal);
            case "test" -> new TestCommand(terminal);
            case "check" -> new CheckCommand(terminal);
            case "secret" -> new SecretCommand(terminal);
            case "token" -> new TokenCommand(terminal);
            case "path" -> new PathCommand(terminal);
            case "dead-letters" -> new DeadLettersCommand(terminal);
            case "backup" -> new BackupCommand(terminal);
            default -> throw new IllegalArgumentException(name);
        };
    }
}

package dev.sluice.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.Main;
import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.internal.store.Entry;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

class CommandsPinTest {
    /** An environment in which each variable holds its own name, which shows the flag that it stands for. */
    private static final Map<String, String> EVERY_VARIABLE = new AbstractMap<>() {
        @Override
        public String get(Object name) {
            return name.toString();
        }

        @Override
        public Set<Entry<String, String>> entrySet() {
            return Set.of();
        }
    };

    @Test
    void commandsAndTheirFlags() throws Exception {
        Terminal terminal = new Terminal(
                InputStream.nullInputStream(), OutputStream.nullOutputStream(), System.err, EVERY_VARIABLE);
        List<String> facts = new ArrayList<>();
        describe(Main.commandLine(terminal), facts);
        Pin.check("commands.txt", facts.stream().sorted().toList());
    }

    private static void describe(CommandLine command, List<String> facts) throws Exception {
        String name = command.getCommandSpec().qualifiedName();
        facts.add(name);
        for (ArgSpec argument : command.getCommandSpec().args()) {
            List<String> spellings = argument instanceof OptionSpec option
                    ? List.of(option.names())
                    : List.of("#" + ((PositionalParamSpec) argument).index());
            String variable = command.getDefaultValueProvider().defaultValue(argument);
            for (String spelling : spellings) {
                facts.add(name + " " + spelling + " " + meaningOf(argument));
                if (variable != null) {
                    facts.add(name + " " + spelling + " is also " + variable);
                }
                for (Object choice : choicesOf(argument)) {
                    facts.add(name + " " + spelling + " takes " + lowerCase(choice));
                }
            }
        }
        for (CommandLine subcommand : command.getSubcommands().values()) {
            describe(subcommand, facts);
        }
    }

    private static Object[] choicesOf(ArgSpec argument) {
        return argument.type().isEnum() ? argument.type().getEnumConstants() : new Object[0];
    }

    private static String meaningOf(ArgSpec argument) {
        Object fallback = argument.defaultValue() != null ? argument.defaultValue() : argument.initialValue();
        return "(%s, arity %s%s, default %s)"
                .formatted(
                        argument.type().isEnum() ? "choice" : lowerCase(argument.auxiliaryTypes()[0].getSimpleName()),
                        argument.arity(),
                        argument.splitRegex().isEmpty() ? "" : ", split at " + argument.splitRegex(),
                        fallback instanceof Object[] several ? Arrays.toString(several) : lowerCase(fallback));
    }

    private static String lowerCase(Object value) {
        return String.valueOf(value).toLowerCase(Locale.ROOT);
    }

    /** Those that stand for a flag are pinned with it, and the others each have a test of what they do. */
    @Test
    void variablesThatAreReadByName() throws IOException {
        Pattern named = Pattern.compile("(?:\"|\\$\\{)(SLUICE_[A-Z_]+|NO_COLOR|XDG_[A-Z_]+)(?:\"|:-)");
        Set<String> variables = new TreeSet<>();
        try (Stream<Path> files = Files.walk(Folders.ROOT.resolve("runtime"))) {
            for (Path file : files.filter(each -> each.toString().matches(".*/src/main/(java|dist)/.*"))
                    .filter(Files::isRegularFile)
                    .toList()) {
                named.matcher(Files.readString(file)).results().forEach(match -> variables.add(match.group(1)));
            }
        }
        Pin.check("variables.txt", variables);
    }

    @Test
    void noColorTurnsColoursOff(@TempDir Path data) throws IOException {
        try (CommandServer server = new CommandServer(Pin.PROJECT, data)) {
            server.client.accepted("extra", "{\"total\":1}");
            for (String noColor : List.of("", "1")) {
                ByteArrayOutputStream out = new ByteArrayOutputStream();
                Terminal screen = new Terminal(
                        InputStream.nullInputStream(), out, System.err, Map.of("NO_COLOR", noColor), true, true);
                Main.run(screen, "logs", "--url=" + server.client.url(), "--data=" + data);

                assertThat(out.toString(UTF_8)).contains("stamped 1");
                assertThat(out.toString(UTF_8).contains("\033[")).isEqualTo(noColor.isEmpty());
            }
        }
    }

    @Test
    void exitStatuses(@TempDir Path folder) {
        assertThat(Cli.run("", "check", Pin.PROJECT).status()).isEqualTo(0);
        assertThat(Cli.run("", "check", folder).status()).isEqualTo(1);
        assertThat(Cli.run("", "check", "--no-such-flag").status()).isEqualTo(2);
    }

    @Test
    void whatRunPrints(@TempDir Path folder) {
        Path script = Folders.write(folder.resolve("f.js"), """
                export default async (request) => {
                  if (request.message === 0) return request.abort();
                  console.log('saw', request.message);
                  await require('pubnub').fire({ channel: 'copy', message: 2 });
                  return request.ok();
                };""");

        assertThat(Cli.run("1 0", "run", script)).isEqualTo(new Cli(0, "1\n", "saw 1\n"));
        assertThat(Cli.run("1 0", "run", script, "--trace").out()).isEqualTo("""
                {"outcome":"passed","channel":"input","message":1,"published":[{"kind":"fire","channel":"copy","message":2}],"logs":["saw 1"],"error":null}
                {"outcome":"aborted","channel":"input","message":0,"published":[],"logs":[],"error":null}
                """);
    }
}

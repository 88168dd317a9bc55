package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.SluiceModule;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.internal.server.Server;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JavaModulesTest {
    private static final Path EXAMPLE = Folders.ROOT.resolve("modules/java-module");
    private static final Path INVOICE = EXAMPLE.resolve("invoice.js");
    private static final String SERVICE_FILE = "META-INF/services/dev.sluice.api.SluiceModule";

    @TempDir
    static Path built;

    @TempDir
    Path folder;

    /** Runs the example's own script, on a copy. */
    @BeforeAll
    static void buildTheExample() throws Exception {
        try (Stream<Path> files = Files.walk(EXAMPLE)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Path name = EXAMPLE.relativize(file);
                if (!name.startsWith("target")) {
                    Folders.write(built.resolve(name), Files.readString(file));
                }
            }
        }
        ProcessBuilder build =
                new ProcessBuilder("sh", built.resolve("build").toString(), api()).redirectErrorStream(true);
        build.environment().put("JAVA_HOME", System.getProperty("java.home"));
        Process building = build.start();
        String output = new String(building.getInputStream().readAllBytes(), UTF_8);
        assertThat(building.waitFor()).as(output).isZero();
    }

    private static String api() throws Exception {
        return Path.of(SluiceModule.class
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .toURI())
                .toString();
    }

    private static Path modules() {
        return built.resolve("target/modules");
    }

    @Test
    void theExampleRuns() {
        Cli run = Cli.run("", "run", "--modules", modules(), INVOICE, EXAMPLE.resolve("order.json"));
        assertThat(run.out())
                .as(run.err())
                .contains("\"total\":{\"net\":\"40.28\",\"tax\":\"7.65\",\"gross\":\"47.93\"}");
    }

    @Test
    void wrongArgumentsAreNamedInTheScriptsTerms() {
        Cli run = Cli.run(
                "{\"lines\":[{\"price\":1,\"quantity\":\"many\"}]}\n{\"lines\":[{}]}",
                "run",
                "--modules",
                modules(),
                INVOICE);
        assertThat(run.err())
                .contains("TypeError: money.total: lines[0].quantity must be a whole number")
                .contains("RangeError: money.total: each line needs a price")
                .doesNotContain("com.example");
    }

    @Test
    void checkTakesTheFolderFromTheEnvironment() {
        assertThat(Cli.run("", "check", INVOICE).err()).contains("Cannot find module 'money'");
        assertThat(Cli.run(Map.of("SLUICE_MODULES", modules().toString()), new byte[0], "check", INVOICE)
                        .status())
                .isZero();
    }

    @Test
    void serveLoadsThemInItsChildProcesses() throws IOException {
        Folders.project(
                folder,
                "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 30s, timeout: 2m } } }",
                "f.js",
                Files.readString(INVOICE));
        try (Server server = CommandServer.parse(
                        Map.of(), folder, folder.resolve("data"), "--isolation=process", "--modules=" + modules())
                .start()) {
            assertThat(server.engine()).endsWith("in child processes");
            Client client = new Client(server.url().toString());
            client.accepted("in", Files.readString(EXAMPLE.resolve("order.json")));
            assertThat(client.history("in").at("/0/message/total/gross").asText())
                    .isEqualTo("47.93");
        }
    }

    @Test
    void namesTheFolderOrJarThatWillNotDo() throws IOException {
        assertThat(problem(folder.resolve("gone"))).contains("gone: no such folder");
        Files.copy(modules().resolve("money.jar"), folder.resolve("a.jar"));
        Files.copy(modules().resolve("money.jar"), folder.resolve("b.jar"));
        Folders.write(folder.resolve("c.jar"), "text");
        assertThat(problem(folder))
                .contains("b.jar: the module name 'money' is taken by " + folder.resolve("a.jar"))
                .contains("c.jar: cannot be read as a jar");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            M                | xhr   |                                                              | m.jar: the module name 'xhr' is taken by a built-in module
            M                | ./m   |                                                              | m.jar: './m' cannot be a module's name
            M                | m     | public M(int n) {}                                           | m.jar: M must be a public class with a public constructor
            M                | m     | public M() { throw new IllegalStateException("no licence"); } | no licence
            M                | m     | static class Lib {} Object lib = new Lib();                  | m.jar: M needs the class M$Lib
            Gone             | m     |                                                              | but there is no such class
            java.lang.String | m     |                                                              | does not implement dev.sluice.api.SluiceModule
            '# nothing'      | m     |                                                              | no jar here declares a module
            """)
    void explainsAModuleThatCannotBeUsed(String listed, String name, String members, String expected) throws Exception {
        Path source = Folders.write(folder.resolve("M.java"), """
                public class M implements dev.sluice.api.SluiceModule {
                    public String name() { return "%s"; }
                    public void define(dev.sluice.api.Exports exports) {}
                    %s
                }""".formatted(name, members == null ? "" : members));
        Folders.write(folder.resolve(SERVICE_FILE), listed);
        tool("javac", "-cp", api(), source);
        tool("jar", "-cf", folder.resolve("m.jar"), "-C", folder, "M.class", "-C", folder, SERVICE_FILE);
        assertThat(problem(folder)).contains(expected);
    }

    @Test
    void aModuleMayHaveTheNameOrTheGlobalsOfWhatWasBuiltInLater() throws Exception {
        Path source = Folders.write(folder.resolve("M.java"), """
                public class M implements dev.sluice.api.SluiceModule {
                    public String name() { return "scheduler"; }
                    public java.util.List<String> globals() {
                        return java.util.List.of("crypto", "process", "Blob", "Event", "DOMException");
                    }
                    public void define(dev.sluice.api.Exports exports) {
                        globals().forEach(name -> exports.constant(name, 1));
                    }
                }""");
        Folders.write(folder.resolve(SERVICE_FILE), "M");
        tool("javac", "-cp", api(), source);
        tool("jar", "-cf", folder.resolve("m.jar"), "-C", folder, "M.class", "-C", folder, SERVICE_FILE);
        Path function = Folders.write(folder.resolve("f.js"), """
                export default async (r) => {
                  r.message = [require('scheduler').Blob, crypto, process, Blob, Event, DOMException];
                  r.message.push((await new Response('ab').blob()).size, AbortSignal.abort().reason.name);
                  return r.ok();
                }""");
        Cli run = Cli.run("0", "run", "--modules", folder, function);
        assertThat(run.out().strip()).as(run.err()).isEqualTo("[1,1,1,1,1,1,2,\"AbortError\"]");
    }

    private static void tool(String name, Object... arguments) {
        String[] words = Stream.of(arguments).map(String::valueOf).toArray(String[]::new);
        assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, words))
                .isZero();
    }

    private static String problem(Path modules) {
        Cli check = Cli.run("", "check", "--modules", modules, INVOICE);
        assertThat(check.status()).isEqualTo(1);
        return check.err();
    }
}

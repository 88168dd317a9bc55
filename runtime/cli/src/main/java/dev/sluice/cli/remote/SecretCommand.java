package dev.sluice.cli.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.secrets.Vault;
import dev.sluice.internal.text.Printable;
import java.io.Console;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "secret",
        description = "Set, list and remove the secrets in the functions' vault.",
        synopsisSubcommandLabel = "COMMAND")
public final class SecretCommand {
    private static final String ROUTE = "/admin/secrets";

    private final Terminal terminal;

    @Spec
    CommandSpec command;

    public SecretCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Command(name = "set", description = "Store a secret. Its value is read from standard input.")
    void set(
            @Mixin RemoteOptions remote,
            @Parameters(index = "0", paramLabel = "NAME", description = "The name that vault.get asks for.")
                    String name,
            @Parameters(index = "1", arity = "0..1", hidden = true) @Nullable String misplacedValue)
            throws IOException {
        if (misplacedValue != null) {
            throw new ParameterException(
                    command.commandLine(),
                    "give the value on standard input; an argument shows in the process list and the shell's history");
        }
        String route = routeOf(name);
        String value = readValue(name);
        Json body = JsonOutput.object(out -> out.writeStringField("value", value));
        remote.report(terminal, remote.connect(terminal).call("PUT", route, body), "Stored " + name);
    }

    @Command(name = "list", description = "List the names of the secrets, and where each comes from.")
    void list(@Mixin RemoteOptions remote) throws IOException {
        JsonNode reply = remote.connect(terminal).get(ROUTE);
        if (remote.json) {
            terminal.println(reply.toString());
            return;
        }
        for (JsonNode secret : reply.path("secrets")) {
            terminal.println(Printable.of(
                    secret.path("name").asText() + "\t" + secret.path("source").asText()));
        }
    }

    @Command(name = "remove", description = "Remove a stored secret.")
    void remove(
            @Mixin RemoteOptions remote,
            @Parameters(paramLabel = "NAME", description = "The secret's name.") String name)
            throws IOException {
        remote.report(terminal, remote.connect(terminal).call("DELETE", routeOf(name), null), "Removed " + name);
    }

    private String routeOf(String name) {
        try {
            Vault.checkName(name);
        } catch (Vault.Refused e) {
            throw new ParameterException(command.commandLine(), e.getMessage());
        }
        return ROUTE + "/" + name;
    }

    private String readValue(String name) throws IOException {
        Console console = terminal.in().equals(System.in) ? System.console() : null;
        if (console != null) {
            char[] typed = console.readPassword("Value of %s: ", name);
            return typed == null ? "" : new String(typed);
        }
        int limit = Vault.MAX_VALUE_BYTES + "\r\n".length();
        byte[] bytes = terminal.in().readNBytes(limit + 1);
        if (bytes.length > limit) {
            throw new IOException("a secret's value may be up to 64 KiB long");
        }
        try {
            // echo and editors end a value with a line break that is no part of it.
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString().replaceFirst("\r?\n\\z", "");
        } catch (CharacterCodingException e) {
            throw new IOException("a secret must be UTF-8 text; encode a binary one in Base64", e);
        }
    }
}

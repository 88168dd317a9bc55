package dev.sluice.cli.remote;

import dev.sluice.api.Json;
import dev.sluice.api.port.Secrets;
import dev.sluice.cli.common.EnvironmentOption;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.InputOptions;
import dev.sluice.cli.common.ModuleOptions;
import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.run.Progress;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.DevVars;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.internal.manifest.Trigger;
import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.names.InvalidNameException;
import dev.sluice.internal.replay.Findings;
import dev.sluice.internal.replay.Replay;
import dev.sluice.internal.replay.ReplayReport;
import dev.sluice.internal.replay.StartingValues;
import dev.sluice.internal.secrets.EnvironmentSecrets;
import dev.sluice.internal.server.Offline;
import dev.sluice.internal.text.Quantities;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "replay",
        description = "Pass stored messages through a server's version and through a folder's, and print what differs.",
        footer =
                "%nBoth run here, with no network, and the server is only read. The exit status is 1 if an outcome differs or none could be judged.",
        sortOptions = false)
public final class ReplayCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Spec
    CommandSpec command;

    @Parameters(
            index = "0",
            arity = "0..1",
            defaultValue = ".",
            paramLabel = "DIR",
            description = "The project as you would deploy it (here).")
    Path project;

    @Parameters(
            index = "1..*",
            paramLabel = "INPUT",
            description = "Files of raw messages to take in place of history; - for standard input.")
    List<String> files = List.of();

    @Option(
            names = "--channel",
            paramLabel = "PATTERN",
            description =
                    "Whose history to take, such as 'orders.*' (all). For raw messages, the channel to send them on.")
    String channel = "*";

    @Option(
            names = "--since",
            paramLabel = "DURATION|TIME",
            description = "Where in history to begin, such as 15m, 7d or 2026-01-05T10:00:00Z (1h).")
    @Nullable
    String since;

    @Option(names = "--limit", paramLabel = "N", description = "End after this many messages.")
    long limit = Long.MAX_VALUE;

    @Option(
            names = "--against",
            paramLabel = "VERSION|DIR",
            description =
                    "What to compare with: a version that the server keeps, or another folder (the current version).")
    @Nullable
    String against;

    @Option(names = "--empty-kv", description = "Start with an empty kvstore, and not with the server's.")
    boolean emptyKv;

    @Option(
            names = "--entries",
            description = "The input is what subscribe --json prints: each message with its channel and time.")
    boolean entries;

    @Option(names = "--split", description = "Take the items of an array as the messages.")
    boolean split;

    @Mixin
    InputOptions input;

    @Mixin
    EnvironmentOption environment;

    @Mixin
    ModuleOptions modules;

    @Mixin
    RemoteOptions remote;

    private long taken;

    public ReplayCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        checkUsage();
        Instant start = start();
        project = Projects.locate(terminal, project);
        ProjectFolder folder = ProjectFolder.at(project);
        Path otherFolder =
                against == null || against.matches("\\d{1,9}") ? null : Projects.locate(terminal, Path.of(against));
        AdminClient server = otherFolder != null && !files.isEmpty() ? null : remote.connect(terminal, project);
        Replay.Project before = otherFolder != null
                ? new Replay.Project(nameOf(otherFolder), Projects.ofFolder(otherFolder, environment.name))
                : versionOf(Objects.requireNonNull(server));
        Replay.Project after = new Replay.Project(nameOf(project), Manifest.read(folder, environment.name));
        Projects.warn(terminal, after.manifest().warnings());
        // The report comes only at the end, so progress is wanted even when that goes to the screen.
        Progress progress = new Progress(terminal.withOutUnwatched(), System::nanoTime);
        try (Offline offline = new Offline(modules.load());
                Replay replay = new Replay(before, after, surroundings(offline, folder, server))) {
            ReplayInputs inputs = new ReplayInputs(terminal, message -> {
                progress.advance(1);
                taken++;
                return replay.take(message) && taken < limit;
            });
            if (files.isEmpty()) {
                inputs.readHistory(Objects.requireNonNull(server), channel, start);
            }
            for (String file : files) {
                inputs.readFile(file, input, split, entries, channel);
            }
            if (taken == 0) {
                throw new IOException(
                        files.isEmpty()
                                ? "'" + channel + "' has no stored messages since " + start
                                        + "; try an earlier --since, or if it keeps no history, give a file of messages"
                                : "the input has no messages" + (entries ? " on '" + channel + "'" : ""));
            }
            Findings findings = replay.finish();
            progress.clear();
            print(findings);
            if (files.isEmpty() && !remote.json && hasBeforeFunction(before.manifest())) {
                terminal.err()
                        .println(
                                "note: history holds what Before functions left, and nothing that they refused; to try them on what clients send, give a file of raw messages");
            }
            return findings.isClean() && inputs.isWhole() ? ExitStatus.SUCCESS : ExitStatus.FAILURE;
        } finally {
            progress.clear();
        }
    }

    private void checkUsage() {
        if (limit < 1) {
            throw wrongUsage("--limit must be 1 or more");
        } else if (files.isEmpty() && (entries || split || input.isEncodingGiven())) {
            throw wrongUsage(
                    "--entries, --split and --encoding are for files; name one after the project, or - for standard input");
        } else if (!files.isEmpty() && since != null) {
            throw wrongUsage("--since is for a server's history, and does not go with files");
        } else if (Files.isRegularFile(project) && !ProjectFolder.isManifest(project)) {
            throw wrongUsage("name the project first, as in: sluice replay . " + project + " --channel NAME");
        }
        try {
            if (new ChannelPattern(channel).isWildcard() && !files.isEmpty() && !entries) {
                throw wrongUsage("say which one channel the messages are sent on, as in --channel orders.eu");
            } else if (!files.isEmpty() && !entries) {
                ChannelName.checkPublishable(channel);
            }
        } catch (InvalidNameException e) {
            throw wrongUsage("--channel: " + e.getMessage());
        }
    }

    private Instant start() {
        String text = Objects.requireNonNullElse(since, "1h");
        try {
            return Quantities.parseDuration(text)
                    .map(ago -> Instant.now().minus(ago).truncatedTo(ChronoUnit.SECONDS))
                    .orElseGet(() -> OffsetDateTime.parse(text).toInstant());
        } catch (DateTimeParseException e) {
            throw wrongUsage(
                    "--since takes a duration such as 15m or 7d, or a time with its zone such as 2026-01-05T10:00:00Z");
        }
    }

    /** Unless --env says otherwise, the folder is then read in the environment of that version. */
    private Replay.Project versionOf(AdminClient server) throws IOException {
        String number = against != null
                ? against
                : server.get("/admin/versions").path("current").asText();
        Json stored;
        try (InputStream reply = server.open("GET", "/admin/versions/" + number, null)) {
            stored = Json.trusted(reply.readAllBytes());
        }
        if (environment.name == null) {
            environment.name = JsonTrees.readOnly(stored, "environment")
                    .path("environment")
                    .textValue();
        }
        return new Replay.Project(
                "version " + number, Bundle.fromJson(stored, null).manifest());
    }

    /** A server never gives out a secret's value, so both sides get the folder's. */
    private Replay.Surroundings surroundings(Offline offline, ProjectFolder folder, @Nullable AdminClient server)
            throws IOException {
        Secrets local = new EnvironmentSecrets(terminal.environment(), DevVars.read(folder, environment.name));
        if (server == null) {
            return new Replay.Surroundings(offline.sandboxes(), StartingValues.NONE, local, _ -> true);
        }
        Map<String, String> names = new HashMap<>();
        server.get("/admin/secrets").findValuesAsText("name").forEach(name -> names.put(name, name));
        Secrets onServer = new EnvironmentSecrets(Map.of(), names);
        return new Replay.Surroundings(
                offline.sandboxes(),
                emptyKv ? StartingValues.NONE : ReplayInputs.valuesOf(server),
                local,
                name -> onServer.get(name).join().isPresent());
    }

    private boolean hasBeforeFunction(Manifest manifest) {
        ChannelPattern replayed = new ChannelPattern(channel);
        return manifest.functions().stream()
                .filter(function -> function.trigger() == Trigger.BEFORE_PUBLISH)
                .flatMap(function -> function.binding().channels().stream())
                .anyMatch(bound -> bound.matches(replayed.prefix()) || replayed.matches(bound.prefix()));
    }

    private static String nameOf(Path folder) {
        return folder.toString().equals(".") ? "this folder" : folder.toString();
    }

    /** A reader that leaves early, as head does, must not turn differences into a success. */
    private void print(Findings findings) throws IOException {
        try {
            terminal.println(remote.json ? ReplayReport.json(findings).toString() : ReplayReport.text(findings));
        } catch (IOException e) {
            if (!"Broken pipe".equals(e.getMessage())) {
                throw e;
            }
        }
    }

    private ParameterException wrongUsage(String problem) {
        return new ParameterException(command.commandLine(), problem);
    }
}

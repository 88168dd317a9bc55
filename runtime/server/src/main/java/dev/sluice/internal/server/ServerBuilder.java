package dev.sluice.internal.server;

import dev.sluice.Sluice;
import dev.sluice.SluiceException;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.access.KeySet;
import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.deploy.Version;
import dev.sluice.internal.graal.Inspector;
import dev.sluice.internal.http.WebServer;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.observe.LogLine;
import dev.sluice.internal.observe.ServerLog;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.secrets.EnvironmentSecrets;
import dev.sluice.internal.store.Durability;
import dev.sluice.internal.store.StoreException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The settings of a {@link Server}. Those that {@link Sluice.Builder} lacks are for Sluice's own commands and tests. */
public final class ServerBuilder implements Sluice.Builder {
    /** What errors call the settings: methods for an embedder, flags for the command line. */
    public record Names(
            String keys,
            String secretKey,
            String port,
            String maxConnections,
            String allowOrigin,
            String backend,
            String fsync,
            String maxStorage,
            String howToSetKeys) {
        static final Names METHODS = new Names(
                "keys()",
                "secretKey()",
                "the port",
                "maxConnections()",
                "allowOrigin()",
                "backend()",
                "fsync()",
                "maxStorage()",
                "Set keys(), and secretKey() to require tokens");
    }

    public static final long MIN_CHILD_HEAP_BYTES = 128_000_000;
    /** For a Redis that is started together with the server, or is failing over just then. */
    private static final Duration DEFAULT_PATIENCE = Duration.ofSeconds(15);

    public static final int DEFAULT_MAX_CONNECTIONS = 20_000;

    final List<SluiceModule> modules = new ArrayList<>();
    final List<String> origins = new ArrayList<>();
    private final Map<String, String> secrets = new HashMap<>();
    private Map<String, String> environment = Map.of();
    private @Nullable Path project;
    private @Nullable Bundle underDevelopment;
    private @Nullable String projectEnvironment;
    Map<String, String> developmentSecrets = Map.of();

    @Nullable
    Inspector inspector;

    int debuggerPort;

    @Nullable
    Path moduleJars;

    String backend = "memory:";
    Durability durability = Durability.PROCESS;

    long maxStorage = Long.MAX_VALUE;
    Duration patience = DEFAULT_PATIENCE;
    boolean joins;

    @Nullable
    Path keyFolder;

    @Nullable
    Long childHeapBytes;

    @Nullable
    String host;

    int port;
    WebServer.@Nullable Tls tls;
    int maxConnections = DEFAULT_MAX_CONNECTIONS;
    KeySet keys = KeySet.UNSET;

    Consumer<LogLine> functionLog = ServerLog::write;

    Supplier<MemoryAccount> memory = MemoryAccount::ofHeap;
    LongSupplier monotonicMillis = () -> System.nanoTime() / 1_000_000;
    InstantSource clock = new ServerClock(InstantSource.system(), monotonicMillis);

    @Nullable
    Observer observer;

    @Nullable
    Sandboxes sandboxes;

    @Override
    public ServerBuilder project(Path folder) {
        project = folder;
        return this;
    }

    @Override
    public ServerBuilder module(SluiceModule module) {
        modules.add(Objects.requireNonNull(module, "module"));
        return this;
    }

    @Override
    public ServerBuilder moduleJars(Path folder) {
        moduleJars = folder;
        return this;
    }

    @Override
    public ServerBuilder backend(String address) {
        backend = Objects.requireNonNull(address, "address");
        return this;
    }

    @Override
    public ServerBuilder fsync(boolean fsync) {
        durability = fsync ? Durability.FSYNC : Durability.PROCESS;
        return this;
    }

    @Override
    public ServerBuilder secret(String name, String value) {
        String variable = EnvironmentSecrets.PREFIX + name;
        if (name.isEmpty() || variable.equals(EnvironmentSecrets.RESERVED) || value.isEmpty()) {
            throw new IllegalArgumentException("secret() needs a value, and a name other than KEY, not '" + name + "'");
        }
        secrets.put(variable, value);
        return this;
    }

    @Override
    public ServerBuilder environment(Map<String, String> variables) {
        environment = Map.copyOf(variables);
        return this;
    }

    @Override
    public ServerBuilder isolateInProcesses(long heapBytes) {
        childHeapBytes = heapBytes;
        return this;
    }

    @Override
    public ServerBuilder listen(int port) {
        return listen("127.0.0.1", port);
    }

    @Override
    public ServerBuilder listen(String host, int port) {
        this.host = Objects.requireNonNull(host, "host");
        this.port = port;
        return this;
    }

    @Override
    public ServerBuilder tls(Path certificateChain, Path privateKey) {
        tls = new WebServer.Tls(
                Objects.requireNonNull(certificateChain, "certificateChain"),
                Objects.requireNonNull(privateKey, "privateKey"));
        return this;
    }

    @Override
    public ServerBuilder maxConnections(int limit) {
        maxConnections = limit;
        return this;
    }

    @Override
    public ServerBuilder keys(String publishKey, String subscribeKey) {
        keys = new KeySet(
                Objects.requireNonNull(publishKey, "publishKey"),
                Objects.requireNonNull(subscribeKey, "subscribeKey"),
                keys.secret());
        return this;
    }

    /** A null from an unset variable must not leave the server open. */
    @Override
    public ServerBuilder secretKey(String key) {
        keys = new KeySet(keys.publish(), keys.subscribe(), Objects.requireNonNull(key, "key"));
        return this;
    }

    @Override
    public ServerBuilder allowOrigin(String origin) {
        origins.add(Objects.requireNonNull(origin, "origin"));
        return this;
    }

    @Override
    public ServerBuilder maxStorage(long bytes) {
        maxStorage = bytes;
        return this;
    }

    @Override
    public ServerBuilder join() {
        joins = true;
        return this;
    }

    /** How long to keep trying a backend that cannot be reached at the start. */
    public ServerBuilder patience(Duration patience) {
        this.patience = patience;
        return this;
    }

    /** Where the vault's key may lie when the backend has no folder of its own. */
    public ServerBuilder keyFolder(Path folder) {
        keyFolder = folder;
        return this;
    }

    /** Runs these files whatever was deployed last, as a version that the next such one replaces. */
    public ServerBuilder develop(Bundle files, Map<String, String> secrets) {
        underDevelopment = files;
        developmentSecrets = secrets;
        return this;
    }

    /** Chooses one of the manifest's {@code environments}, in place of the one that {@code SLUICE_ENV} names. */
    public ServerBuilder projectEnvironment(@Nullable String name) {
        projectEnvironment = name;
        return this;
    }

    /** Which of the manifest's {@code environments} the folder runs in, and a deployment that names none. */
    public @Nullable String projectEnvironment() {
        String variable = environment.getOrDefault("SLUICE_ENV", "");
        return projectEnvironment != null || variable.isEmpty() ? projectEnvironment : variable;
    }

    /** Lets a debugger attach to the functions on that port of loopback. They must run on threads. */
    public ServerBuilder inspect(int port) throws IOException {
        inspector = new Inspector(projectFolder().root().toRealPath());
        debuggerPort = port;
        return this;
    }

    /** Unless it is a {@link ServerClock}, durations go by it as well as the time of day. */
    public ServerBuilder clock(InstantSource clock) {
        this.clock = clock;
        return this;
    }

    public ServerBuilder memory(MemoryAccount account) {
        memory = () -> account;
        return this;
    }

    /** The clock that the time limits on connections go by. */
    public ServerBuilder monotonicMillis(LongSupplier millis) {
        monotonicMillis = millis;
        return this;
    }

    public ServerBuilder functionLog(Consumer<LogLine> sink) {
        functionLog = sink;
        return this;
    }

    /** It sees all that functions do. */
    public ServerBuilder observer(Observer observer) {
        this.observer = observer;
        return this;
    }

    /** Uses these, which stay their owner's to close, and starts none. */
    public ServerBuilder sandboxes(Sandboxes sandboxes) {
        this.sandboxes = sandboxes;
        return this;
    }

    @Override
    public Server start() {
        problem(Names.METHODS).ifPresent(problem -> {
            throw new IllegalArgumentException(problem);
        });
        try {
            return Server.start(this);
        } catch (ProjectException | StoreException | IOException e) {
            throw new SluiceException(String.valueOf(e.getMessage()), e);
        }
    }

    /** Throws a {@link ProjectException} if it is not a project's. */
    public ProjectFolder projectFolder() {
        if (project == null) {
            throw new IllegalArgumentException("name the project's folder with project()");
        }
        return ProjectFolder.at(project);
    }

    /** The built-in modules and those that were added. Throws a {@link ProjectException} if one cannot be used. */
    public List<SluiceModule> loadModules() {
        return Modules.load(modules, moduleJars);
    }

    Bundle readProject() {
        return underDevelopment != null ? underDevelopment : Bundle.read(projectFolder(), projectEnvironment());
    }

    Version.Source versionSource() {
        return underDevelopment != null ? Version.Source.DEV : Version.Source.FOLDER;
    }

    Map<String, String> variables() {
        Map<String, String> all = new HashMap<>(environment);
        all.putAll(secrets);
        return all;
    }

    /** The first thing that is wrong with these settings, if anything is. */
    public Optional<String> problem(Names names) {
        return new SettingsCheck(this, names).firstProblem();
    }
}

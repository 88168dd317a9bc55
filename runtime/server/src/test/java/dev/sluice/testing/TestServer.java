package dev.sluice.testing;

import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.server.Server;
import dev.sluice.internal.server.ServerBuilder;
import dev.sluice.internal.store.BackendAddress;
import java.nio.file.Path;
import java.util.List;

/** The real server in this process, on a free port, with a clock that the test moves. */
public class TestServer implements AutoCloseable {
    public final TestClock clock = new TestClock();
    public final Recorder recorder = new Recorder();
    public final Client client;
    public final Server server;

    public TestServer(Path project, Path data) {
        this(settings(project, data));
    }

    public TestServer(ServerBuilder settings) {
        server = settings.sandboxes(TestProject.SANDBOXES)
                .clock(clock)
                .observer(recorder)
                .functionLog(_ -> {})
                .start();
        client = new Client(server.url().toString());
    }

    public static ServerBuilder settings(Path project, Path data) {
        return new ServerBuilder()
                .project(project)
                .backend(BackendAddress.ofFolder(data))
                .listen(0);
    }

    public List<Routes> api() {
        return server.routes();
    }

    public Deployer deployer() {
        return server.deployer();
    }

    /** The header that the admin API asks for, as its name and value. */
    public String[] admin() {
        return new String[] {"Authorization", "Bearer " + server.adminToken()};
    }

    /** As on SIGTERM. */
    public void drain() {
        server.drain();
    }

    @Override
    public void close() {
        server.stop();
    }
}

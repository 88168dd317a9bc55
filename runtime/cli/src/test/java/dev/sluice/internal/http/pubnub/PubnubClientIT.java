package dev.sluice.internal.http.pubnub;

import dev.sluice.testing.ServerProcess;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PubnubClientIT {
    /** Each call that the suite has a function make must then cross to the server and back. */
    @Test
    void everyCallWorksWithFunctionsInAChildProcess(@TempDir Path data) throws Exception {
        ProcessBuilder command = ServerProcess.command(
                ServerProcess.DIST, "serve", ClientSuites.PROJECT, "--port=0", "--data=" + data, "--isolation=process");
        command.environment().put("SLUICE_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Dpolyglot.engine.Compilation=false");
        try (ServerProcess server = ServerProcess.start(command)) {
            ClientSuites.run("client.test.mjs", server.client(), data);
        }
    }
}

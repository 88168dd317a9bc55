package dev.sluice.docs;

import dev.sluice.testing.Folders;
import dev.sluice.testing.NodeSuite;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TutorialsIT {
    @TempDir
    Path scratch;

    @Test
    void theChatWorksAsPrintedAndInABrowser() throws IOException, InterruptedException {
        try (Walkthrough walkthrough = Checkout.open(scratch)) {
            walkthrough.follow("docs/tutorials/chat.md");
            NodeSuite.run(
                    Folders.ROOT.resolve("runtime/cli/src/test/js/chat.test.mjs"),
                    Map.of("SLUICE_URL", walkthrough.url()),
                    scratch);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sensors", "webhooks"})
    void worksAsPrinted(String tutorial) throws IOException {
        try (Walkthrough walkthrough = Checkout.open(scratch)) {
            walkthrough.follow("docs/tutorials/" + tutorial + ".md");
        }
    }
}

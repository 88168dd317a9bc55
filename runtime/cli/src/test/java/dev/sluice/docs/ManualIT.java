package dev.sluice.docs;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManualIT {
    @TempDir
    Path scratch;

    @Test
    void theReadmeWorksAsPrinted() throws IOException {
        try (Walkthrough walkthrough = Checkout.open(scratch)) {
            walkthrough.follow("README.md");
        }
    }

    @Test
    void otherPagesWorkAgainstTheReadmesServer() throws IOException {
        try (Walkthrough walkthrough = Checkout.open(scratch)) {
            walkthrough.type("the set-up", List.of("export PATH=\"$PWD:$PATH\"", "./sluice serve functions-examples"));
            for (String page : List.of("http-api", "operating", "admin-api", "path-command", "commands")) {
                walkthrough.follow("docs/" + page + ".md");
            }
        }
    }
}

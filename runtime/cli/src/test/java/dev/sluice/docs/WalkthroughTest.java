package dev.sluice.docs;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.sluice.testing.Folders;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A page that is wrong must not pass. */
class WalkthroughTest {
    @TempDir
    Path folder;

    /** In a page here, ~ ends a line. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            ```sh~false | cat~```                                       ; page.md:1: exit status 1
            ```sh~true # fails~```                                      ; page.md:1: exit status 0
            ```sh~echo one~echo two~```~```text~one~```                 ; page.md:5 shows
            ```sh~echo one~echo two~```~```text~o…o~```                 ; page.md:5 shows
            ```sh~true &~```~```text~ready~```                          ; page.md:4: a command has ended
            ```sh~true~```~[a](missing.js)                              ; missing.js
            ```sh~true~```~[a](a.js)~```js~let a = 1~```                ; page.md:5 quotes what is not in
            ```sh~true~```~[a](a.js)~```diff~-let b = 10~+let b = 2~``` ; page.md:5 edits
            """)
    void itFindsTheFault(String page, String complaint) throws IOException {
        Folders.write(folder.resolve("docs/tutorials/a.js"), "let a = 10\n");
        assertRefused(page.replace('~', '\n'), complaint);
    }

    @Test
    void aRequestThatIsRefusedIsAFailure() throws IOException {
        HttpServer withNoRoutes = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        withNoRoutes.start();
        try {
            assertRefused("```sh\ncurl 127.0.0.1:" + withNoRoutes.getAddress().getPort() + "\n```", "exit status 22");
        } finally {
            withNoRoutes.stop(0);
        }
    }

    private void assertRefused(String page, String complaint) throws IOException {
        Folders.write(folder.resolve("docs/tutorials/page.md"), page);
        try (Walkthrough walkthrough = new Walkthrough(folder, folder, System.getenv("PATH"), folder)) {
            assertThatThrownBy(() -> walkthrough.follow("docs/tutorials/page.md"))
                    .hasMessageContaining(complaint);
        }
    }
}

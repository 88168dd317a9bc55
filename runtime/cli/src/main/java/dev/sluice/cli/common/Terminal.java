package dev.sluice.cli.common;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;

/** What a command gets from its process. {@code out} is not buffered, and a write to it fails once nobody is reading. */
public record Terminal(
        InputStream in,
        OutputStream out,
        PrintStream err,
        Map<String, String> environment,
        boolean outIsScreen,
        boolean errIsScreen) {
    /** With no person watching either stream. */
    public Terminal(InputStream in, OutputStream out, PrintStream err, Map<String, String> environment) {
        this(in, out, err, environment, false, false);
    }

    /** The same, for a command that prints nothing until it ends. */
    public Terminal withOutUnwatched() {
        return new Terminal(in, out, err, environment, false, errIsScreen);
    }

    public Terminal withIn(InputStream other) {
        return new Terminal(other, out, err, environment, outIsScreen, errIsScreen);
    }

    /** Writes a line to standard output. */
    public void println(String line) throws IOException {
        out.write((line + "\n").getBytes(StandardCharsets.UTF_8));
    }
}

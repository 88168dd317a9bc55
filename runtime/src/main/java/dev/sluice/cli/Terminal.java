package dev.sluice.cli;

import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Map;

/** What a command gets from its process. {@code out} is not buffered, and a write to it fails once nobody is reading. */
public record Terminal(InputStream in, OutputStream out, PrintStream err, Map<String, String> environment) {}

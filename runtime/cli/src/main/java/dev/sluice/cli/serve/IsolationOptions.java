package dev.sluice.cli.serve;

import static dev.sluice.cli.common.EnvironmentDefaults.FROM_ENVIRONMENT;

import dev.sluice.internal.server.ServerBuilder;
import dev.sluice.internal.text.Quantities;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** Where a server runs its functions. */
public final class IsolationOptions {
    public enum Level {
        THREAD,
        PROCESS
    }

    @Option(
            names = "--isolation",
            paramLabel = "thread|process",
            descriptionKey = FROM_ENVIRONMENT,
            description = "Run functions on the server's threads (the default), or in child processes.")
    public Level level = Level.THREAD;

    @Option(
            names = "--sandbox-heap",
            paramLabel = "SIZE",
            descriptionKey = FROM_ENVIRONMENT,
            converter = HeapSize.class,
            description = "The heap of each child process (512MiB).")
    public long heapBytes = 512 << 20;

    static final class HeapSize implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            return Quantities.parseBytes(text)
                    .filter(bytes -> bytes >= ServerBuilder.MIN_CHILD_HEAP_BYTES)
                    .orElseThrow(() -> new TypeConversionException("it must be a size of 128MB or more, such as 1GiB"));
        }
    }
}

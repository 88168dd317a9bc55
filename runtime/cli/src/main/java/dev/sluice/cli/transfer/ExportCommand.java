package dev.sluice.cli.transfer;

import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.NewFile;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.deploy.Backups;
import dev.sluice.internal.store.BackendAddress;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "export", description = "Write all of a backend's data to a file that any backend can import.")
public final class ExportCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(paramLabel = "FILE", description = "Where to write it. It must not exist yet.")
    Path file;

    @Mixin
    TransferOptions source;

    public ExportCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        BackendAddress address = source.addressToRead();
        if (!address.exists()) {
            throw new IOException(address.folder().orElse(source.data)
                    + " is not a data folder; name one with --data, or a Redis with --backend");
        }
        long items = NewFile.write(file, "export", draft -> {
            try (FileOutputStream out = new FileOutputStream(draft.toFile())) {
                long written = Backups.export(address::read, out);
                out.getFD().sync();
                return written;
            }
        });
        terminal.println("Exported " + items + " items to " + file);
        return ExitStatus.SUCCESS;
    }
}

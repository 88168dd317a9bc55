package dev.sluice.cli.transfer;

import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.transfer.BackupFile;
import dev.sluice.internal.store.transfer.Transfer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "import", description = "Fill an empty backend from a file that export wrote.")
public final class ImportCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(paramLabel = "FILE", description = "The file.")
    Path file;

    @Mixin
    TransferOptions target;

    public ImportCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        try (BackupFile source = BackupFile.check(file);
                Backend backend = target.open()) {
            terminal.println(
                    "Imported " + Transfer.fill(backend, source, "import into an empty one") + " items from " + file);
        }
        return ExitStatus.SUCCESS;
    }
}

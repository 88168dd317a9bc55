package dev.sluice.cli.transfer;

import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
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
        terminal.println("Imported " + Transfer.importFrom(file, target::open) + " items from " + file);
        return ExitStatus.SUCCESS;
    }
}

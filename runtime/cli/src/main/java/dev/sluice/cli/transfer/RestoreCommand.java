package dev.sluice.cli.transfer;

import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.transfer.BackupFile;
import dev.sluice.internal.store.transfer.Transfer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "restore",
        description = "Check a backup of either backend, and then put its data into a data folder or a Redis.")
public final class RestoreCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(paramLabel = "FILE", description = "What backup or export wrote.")
    Path file;

    @Option(
            names = "--replace",
            description = "Replace the data that is there. A data folder's is moved aside; Redis's is deleted.")
    boolean replace;

    @Option(names = "--check", description = "Only check the file.")
    boolean checkOnly;

    @Mixin
    TransferOptions target;

    public RestoreCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        BackendAddress address = target.address();
        try (BackupFile source = BackupFile.check(file)) {
            if (checkOnly) {
                terminal.println(file + " is whole");
                return ExitStatus.SUCCESS;
            }
            Optional<String> fate = replace ? address.clear(source.bytes()) : Optional.empty();
            if (fate.isPresent()) {
                terminal.println("The data that was there is " + fate.get());
            }
            try (Backend backend = target.open()) {
                terminal.println("Restored " + Transfer.fill(backend, source, "give --replace to replace it")
                        + " items from " + file);
            }
        }
        return ExitStatus.SUCCESS;
    }
}

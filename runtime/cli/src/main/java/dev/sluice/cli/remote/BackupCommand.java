package dev.sluice.cli.remote;

import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.NewFile;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.store.transfer.BackupFile;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "backup", description = "Save a consistent copy of a running server's data.")
public final class BackupCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(paramLabel = "FILE", description = "Where to save it. It must not exist yet.")
    Path file;

    @Mixin
    RemoteOptions remote;

    public BackupCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        long bytes = NewFile.write(file, "backup", draft -> {
            try (InputStream copy = remote.connect(terminal).open("GET", "/admin/backup", null);
                    FileOutputStream out = new FileOutputStream(draft.toFile())) {
                copy.transferTo(out);
                out.getFD().sync();
            }
            BackupFile.check(draft).close();
            return Files.size(draft);
        });
        terminal.println(remote.json ? "{\"bytes\":" + bytes + "}" : "Saved " + bytes + " bytes to " + file);
        return ExitStatus.SUCCESS;
    }
}

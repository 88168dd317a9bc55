package dev.sluice.internal.sqlite;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.sluice.internal.store.StoreException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps a second server out of a data folder. The system drops the lock when the process ends, however it ends. */
final class FolderLock implements AutoCloseable {
    /** On POSIX, closing any channel to a file drops the process's lock on it, so a second one is never opened. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path file;
    private final FileChannel channel;

    private FolderLock(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    static FolderLock take(Path folder) throws IOException {
        Path file = folder.toRealPath().resolve("lock");
        if (HELD.add(file)) {
            try {
                FileChannel channel = FileChannel.open(file, CREATE, WRITE);
                if (channel.tryLock() != null) {
                    return new FolderLock(file, channel);
                }
                channel.close();
            } catch (IOException e) {
                HELD.remove(file);
                throw e;
            }
            HELD.remove(file);
        }
        throw new StoreException(
                folder + " is in use by another Sluice server; stop it, or choose another data folder");
    }

    @Override
    public void close() throws IOException {
        channel.close();
        HELD.remove(file);
    }
}

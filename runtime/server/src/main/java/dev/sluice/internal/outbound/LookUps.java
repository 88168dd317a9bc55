package dev.sluice.internal.outbound;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.concurrent.Threads;
import dev.sluice.internal.names.Host;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;

/** Asks a resolver on threads of its own, since the system's blocks in native code and would pin a virtual thread. */
final class LookUps implements AutoCloseable {
    private static final int THREADS = 16;

    private final Resolver resolver;
    private final Threads threads = new Threads("resolver");
    private final ThreadPoolExecutor pool;

    LookUps(Resolver resolver, int maxWaiting) {
        this.resolver = resolver;
        pool = new ThreadPoolExecutor(THREADS, THREADS, 30, SECONDS, new ArrayBlockingQueue<>(maxWaiting), threads);
        pool.allowCoreThreadTimeOut(true);
    }

    List<InetAddress> addressesOf(Host host) throws IOException, InterruptedException {
        InetAddress literal = host.address();
        if (literal != null) {
            return List.of(literal);
        }
        FutureTask<List<InetAddress>> lookUp = new FutureTask<>(() -> resolver.resolve(host.name()));
        try {
            pool.execute(lookUp);
            return lookUp.get();
        } catch (RejectedExecutionException e) {
            throw new ModuleException("too many host names are waiting to be looked up");
        } catch (ExecutionException e) {
            throw new HostClient.Unreached(e);
        } catch (InterruptedException e) {
            pool.remove(lookUp);
            throw e;
        }
    }

    @Override
    public void close() {
        pool.shutdown();
        threads.awaitEnd();
    }
}

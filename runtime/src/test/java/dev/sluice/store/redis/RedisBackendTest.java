package dev.sluice.store.redis;

import static dev.sluice.testing.Futures.await;

import dev.sluice.store.Backend;
import dev.sluice.store.BackendContract;
import dev.sluice.testing.RedisProcess;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

class RedisBackendTest extends BackendContract {
    private static RedisProcess redis;

    @BeforeAll
    static void startRedis(@TempDir Path folder) {
        redis = new RedisProcess(folder);
    }

    @AfterAll
    static void stopRedis() {
        redis.close();
    }

    private boolean opened;

    @Override
    protected Backend open() {
        if (!opened) {
            redis.command("FLUSHALL");
        }
        opened = true;
        return RedisBackend.open(RedisAddress.parse(redis.url()), clock);
    }

    @Override
    protected void sweep() {
        await(((RedisBackend) backend).sweep());
    }
}

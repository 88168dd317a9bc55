package dev.sluice;

import dev.sluice.api.Json;
import dev.sluice.api.SluiceModule;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.server.ServerBuilder;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * A running Sluice: a project's functions, with their channels and their data.
 *
 * {@snippet :
 * try (Sluice sluice = Sluice.builder().project(Path.of("shop")).start()) {
 *     sluice.publish("orders.eu", Json.parse("{}")).join();
 * }
 * }
 *
 * <p>Any thread may use it. Only {@link Builder#start} and {@link #close} block. Results are completed, and listeners
 * called, on threads that are kept for the purpose, so your code cannot hold up the functions or the store.
 *
 * <p>The interfaces of this package are for calling, and may gain methods. Implement only {@link MessageListener}.
 */
public interface Sluice extends AutoCloseable {
    static Builder builder() {
        return new ServerBuilder();
    }

    /**
     * Passes a message through the channel's schema and Before functions, and stores it.
     *
     * @return the message as it was stored, or a failure with {@link RefusedException}
     */
    CompletableFuture<Message> publish(String channel, Json message);

    /** The same, with meta, a retention of its own, or no place in history. */
    CompletableFuture<Message> publish(String channel, Json message, Publisher.Options options);

    /**
     * Gives the listener every message that is published from now on, once and in order.
     *
     * @param channels a name or a wildcard such as {@code orders.*}, or several with commas between them
     * @throws IllegalArgumentException if one of them is neither
     */
    Subscription subscribe(String channels, MessageListener listener);

    /** The same, beginning with the stored messages that come after a timetoken. With 0, that is all of them. */
    Subscription subscribe(String channels, long after, MessageListener listener);

    /**
     * Calls the request function that serves the request's path.
     *
     * @return what the function sent, whatever its status, or a failure with {@link RefusedException}
     */
    CompletableFuture<FunctionResponse> request(FunctionRequest request);

    /**
     * The whole HTTP API, for a server of your own: {@code router.route("/sluice/*").subRouter(sluice.router(vertx))}.
     * Once this is closed, the routes answer 503.
     */
    Router router(Vertx vertx);

    /**
     * Where it listens, such as {@code http://127.0.0.1:8080}.
     *
     * @throws IllegalStateException if it was not told to {@linkplain Builder#listen(int) listen}
     */
    URI url();

    /** The bearer token of the admin API and the console. */
    String adminToken();

    /** Refuses new work, gives functions and listeners up to 20 seconds to finish, and then ends its threads and lets go of its data. */
    @Override
    void close();

    /** The settings of a Sluice. Only the project is required. Each {@link #start} makes a new one. */
    interface Builder {
        /** The folder that has the {@code sluice.yaml}. */
        Builder project(Path folder);

        /** Adds a module for functions to {@code require}. */
        Builder module(SluiceModule module);

        /** Adds the modules in a folder of jars. */
        Builder moduleJars(Path folder);

        /**
         * Where data is kept: {@code memory:}, which is the default, {@code sqlite:FOLDER} or {@code redis://HOST}. The
         * last two need {@code dev.sluice:sluice-sqlite} and {@code dev.sluice:sluice-redis} on the class path.
         */
        Builder backend(String address);

        /** Whether each commit waits for the disk, and so survives a power cut. It is for SQLite, and off by default. */
        Builder fsync(boolean fsync);

        /**
         * The most that the backend may hold, of which up to a fifth is kept in reserve. By default that is what its disk, or
         * Redis's memory, has room for.
         */
        Builder maxStorage(long bytes);

        /** Runs the version that the backend holds, and deploys nothing. No {@link #project} is needed, or read. */
        Builder join();

        /** Gives functions a secret, which they read with {@code vault.get(name)}. */
        Builder secret(String name, String value);

        /**
         * Where to look for {@code SLUICE_SECRET_*}, {@code SLUICE_VAULT_KEY}, {@code SLUICE_ADMIN_TOKEN} and {@code SLUICE_ENV}. The
         * process's own variables are read only if you pass {@link System#getenv()}.
         */
        Builder environment(Map<String, String> variables);

        /** Runs functions in child JVMs, each with this much heap. Those get modules only from {@link #moduleJars}. */
        Builder isolateInProcesses(long heapBytes);

        /** Serves the HTTP API on loopback. Port 0 takes a free one. */
        Builder listen(int port);

        /** Serves the HTTP API on that address. Any but loopback needs {@link #keys}. */
        Builder listen(String host, int port);

        /** Makes {@link #listen(int) listen} serve HTTPS, from two PEM files. */
        Builder tls(Path certificateChain, Path privateKey);

        /** How many clients may be connected to the port at once. The default is 20,000. */
        Builder maxConnections(int limit);

        /** The keys that HTTP clients give. Both are {@code demo} by default. */
        Builder keys(String publishKey, String subscribeKey);

        /** Makes every HTTP client need a token or a grant. */
        Builder secretKey(String key);

        /** Lets web pages of an origin such as {@code https://app.example.com}, or {@code *} for all, use the HTTP API. */
        Builder allowOrigin(String origin);

        /**
         * Returns once the functions have loaded.
         *
         * @throws IllegalArgumentException if a setting will not do
         * @throws SluiceException if the project, the backend or the port cannot be used
         */
        Sluice start();
    }
}

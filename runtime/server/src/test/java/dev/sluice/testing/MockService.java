package dev.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * An outside service, on loopback. {@code /redirect/STATUS?LOCATION} redirects, and any path that a test has not taken
 * describes the request in JSON.
 */
public final class MockService implements AutoCloseable {
    public static final InetAddress LOOPBACK = InetAddress.ofLiteral("127.0.0.1");

    public final AtomicInteger requests = new AtomicInteger();

    private final HttpServer server;

    public MockService() {
        this(plainServer());
    }

    /** {@code server} is not bound yet. */
    public MockService(HttpServer server) {
        this(server, LOOPBACK);
    }

    public MockService(HttpServer server, InetAddress loopback) {
        this.server = server;
        try {
            server.bind(new InetSocketAddress(loopback, 0), 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        server.setExecutor(Thread::startVirtualThread);
        on("/", MockService::describe);
        on("/redirect/", exchange -> {
            String location = URLDecoder.decode(exchange.getRequestURI().getRawQuery(), UTF_8);
            int status = Integer.parseInt(exchange.getRequestURI().getPath().substring("/redirect/".length()));
            reply(exchange, status, new byte[0], "Location", location);
        });
        server.start();
    }

    private static HttpServer plainServer() {
        try {
            return HttpServer.create();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public MockService on(String path, HttpHandler handler) {
        server.createContext(path, exchange -> {
            requests.incrementAndGet();
            handler.handle(exchange);
        });
        return this;
    }

    /** Headers are given as names and values in turn. */
    public static void reply(HttpExchange exchange, int status, byte[] body, String... headers) throws IOException {
        try (exchange) {
            for (int i = 0; i < headers.length; i += 2) {
                exchange.getResponseHeaders().add(headers[i], headers[i + 1]);
            }
            exchange.getRequestBody().readAllBytes();
            exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
            exchange.getResponseBody().write(body);
        }
    }

    private static void describe(HttpExchange exchange) throws IOException {
        ObjectNode seen = JsonNodeFactory.instance
                .objectNode()
                .put("method", exchange.getRequestMethod())
                .put("target", exchange.getRequestURI().toString())
                .put("body", new String(exchange.getRequestBody().readAllBytes(), UTF_8))
                .put("clientPort", exchange.getRemoteAddress().getPort());
        ObjectNode headers = seen.putObject("headers");
        exchange.getRequestHeaders()
                .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), String.join(", ", values)));
        reply(exchange, 200, seen.toString().getBytes(UTF_8), "Content-Type", "application/json");
    }

    public int port() {
        return server.getAddress().getPort();
    }

    public String hostAndPort() {
        return "127.0.0.1:" + port();
    }

    public String url() {
        return "http://" + hostAndPort();
    }

    @Override
    public void close() {
        server.stop(0);
    }
}

package dev.sluice.testing;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;

/** Talks to a server under test over real sockets. Headers are given as names and values in turn. */
public record Client(String url) {
    public static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public HttpRequest.Builder request(String path, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path));
        return headers.length == 0 ? request : request.headers(headers);
    }

    public HttpResponse<String> send(HttpRequest.Builder request) {
        return Futures.await(HTTP.sendAsync(request.build(), BodyHandlers.ofString()));
    }

    public HttpResponse<String> get(String path, String... headers) {
        return send(request(path, headers));
    }

    /** Asks again and again until the body has that text in it. The test's timeout ends a wait that is in vain. */
    public String getUntil(String path, String text) {
        String body = get(path).body();
        while (!body.contains(text)) {
            body = get(path).body();
        }
        return body;
    }

    public HttpResponse<String> post(String path, String body, String... headers) {
        return Futures.await(postAsync(path, body, headers));
    }

    public CompletableFuture<HttpResponse<String>> postAsync(String path, String body, String... headers) {
        return HTTP.sendAsync(
                request(path, headers).POST(BodyPublishers.ofString(body)).build(), BodyHandlers.ofString());
    }

    public HttpResponse<String> publish(String channel, String message) {
        return post("/v1/channels/" + channel + "/messages", message);
    }

    /** Publishes a message that must be accepted, and gives its timetoken. */
    public String accepted(String channel, String message) {
        HttpResponse<String> reply = publish(channel, message);
        if (reply.statusCode() != 200) {
            throw new AssertionError(reply.statusCode() + " " + reply.body());
        }
        return Scripts.tree(reply.body()).get("timetoken").textValue();
    }

    /** The entries of a channel's history. */
    public JsonNode history(String channel) {
        return Scripts.tree(
                        get("/v1/channels/" + channel + "/messages?limit=1000").body())
                .get("messages");
    }

    /** Returns once the subscription is in place. */
    public Events subscribe(String pattern, String... headers) {
        return events("/v1/channels/" + pattern + "/events", headers);
    }

    public Events events(String path, String... headers) {
        HttpResponse<InputStream> reply =
                Futures.await(HTTP.sendAsync(request(path, headers).build(), BodyHandlers.ofInputStream()));
        if (reply.statusCode() != 200) {
            throw new AssertionError("subscribing gave " + reply.statusCode());
        }
        return new Events(new BufferedReader(new InputStreamReader(reply.body(), StandardCharsets.UTF_8)));
    }

    public record Event(String id, String data) {
        public JsonNode message() {
            return Scripts.tree(data).get("message");
        }
    }

    public record Events(BufferedReader lines) implements AutoCloseable {
        /** The next event, or null if the stream has ended. */
        public Event next() {
            try {
                String id = null;
                for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                    if (line.startsWith("id: ")) {
                        id = line.substring(4);
                    } else if (line.startsWith("data: ")) {
                        return new Event(id, line.substring(6));
                    }
                }
                return null;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public void close() throws IOException {
            lines.close();
        }
    }
}

package dev.sluice.cli.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.secrets.AdminToken;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Calls a running server with the admin token. Whatever goes wrong is an {@link IOException} whose message is for the
 * user. It uses the JDK's older HTTP client, which starts in a fraction of the newer one's time.
 */
public final class AdminClient {
    private static final int CONNECT_MILLIS = 5000;
    /** Longer than a deployment may take to load, and than the pause between a stream's heartbeats. */
    private static final int READ_MILLIS = 120_000;

    /** The server answered, and said no. */
    static final class Refused extends IOException {
        private static final long serialVersionUID = 1L;

        final int status;

        Refused(int status, String message) {
            super(message);
            this.status = status;
        }
    }

    private final URI url;
    private final @Nullable String token;

    AdminClient(URI url, @Nullable String token) {
        this.url = url;
        this.token = token;
    }

    /** Makes text fit for a path segment or a query value. */
    public static String escape(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    JsonNode get(String path) throws IOException {
        return call("GET", path, null);
    }

    /** The members of a reply, each as it was written, and however deep the users' JSON in it goes. */
    Map<String, Json> members(String path) throws IOException {
        try (InputStream reply = open("GET", path, null)) {
            return JsonTrees.members(Json.trusted(reply.readAllBytes()))
                    .orElseThrow(() -> new IOException(url + " did not answer as a Sluice server does"));
        }
    }

    static List<Json> items(Map<String, Json> reply, String name) throws IOException {
        return JsonTrees.items(reply.getOrDefault(name, Json.NULL))
                .orElseThrow(() -> new IOException("the server's reply has no " + name));
    }

    /** The reply, parsed. */
    JsonNode call(String method, String path, @Nullable Json body) throws IOException {
        try (InputStream reply = open(method, path, body)) {
            JsonNode tree = parse(reply.readAllBytes());
            if (tree.isMissingNode()) {
                throw new IOException(url + " did not answer as a Sluice server does");
            }
            return tree;
        }
    }

    /** The body of a successful reply, as it arrives. */
    InputStream open(String method, String path, @Nullable Json body) throws IOException {
        HttpURLConnection connection =
                (HttpURLConnection) URI.create(url + path).toURL().openConnection(Proxy.NO_PROXY);
        int status;
        try {
            status = send(connection, method, body);
        } catch (IOException e) {
            throw new IOException(
                    "no answer from " + url + " (" + e.getMessage()
                            + "); is the server running there? --url names another",
                    e);
        }
        if (status / 100 == 2) {
            return connection.getInputStream();
        } else if (status == 401) {
            throw new Refused(
                    status,
                    (token == null ? "no admin token was found for " : "the admin token was refused by ") + url
                            + "; set " + AdminToken.VARIABLE + ", or name the server's data folder with --data");
        }
        try (InputStream error = connection.getErrorStream()) {
            JsonNode reply = parse(error == null ? new byte[0] : error.readAllBytes());
            throw new Refused(status, reply.at("/error/message").asText(url + " answered " + status));
        }
    }

    private int send(HttpURLConnection connection, String method, @Nullable Json body) throws IOException {
        connection.setRequestMethod(method);
        connection.setConnectTimeout(CONNECT_MILLIS);
        connection.setReadTimeout(READ_MILLIS);
        connection.setInstanceFollowRedirects(false);
        if (token != null) {
            connection.setRequestProperty("Authorization", "Bearer " + token);
        }
        if (body != null) {
            connection.setDoOutput(true);
            connection.setRequestProperty("Content-Type", "application/json");
            // With its length known in advance, a request is never sent again behind our back.
            connection.setFixedLengthStreamingMode(body.bytes().length);
            try (OutputStream out = connection.getOutputStream()) {
                out.write(body.bytes());
            }
        }
        return connection.getResponseCode();
    }

    /** A user's JSON in a reply, as it was written, which a tree would not keep. */
    static String member(String reply, String name) throws IOException {
        return JsonTrees.members(Json.trusted(reply))
                .map(members -> members.get(name))
                .orElseThrow(() -> new IOException("the server's reply has no " + name))
                .toString();
    }

    private static JsonNode parse(byte[] body) {
        try {
            return JsonTrees.read(Json.parse(body)).orElse(MissingNode.getInstance());
        } catch (JsonSyntaxException e) {
            return MissingNode.getInstance();
        }
    }
}

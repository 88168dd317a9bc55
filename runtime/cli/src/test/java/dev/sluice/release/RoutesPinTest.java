package dev.sluice.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Client;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestSocket;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The native, admin and PubNub routes: that they exist, and what each answers in one fixed conversation. */
class RoutesPinTest {
    private static final String ADMIN_TOKEN = "the-admin-token-of-this-test";
    private static final String SECRET_KEY = "sec";

    /** Members whose values differ from run to run, or are words for people. Only their types are pinned. */
    private static final String UNSTABLE =
            ".*/(token|cursor|time|timestamp|createdAt|digest|expiresAt|durationMs|sumMs|buckets/\\d+|invocation|error"
                    + "|error/message|(faults|warnings)/\\d+/message)";

    private CommandServer server;
    private String token = "";

    @BeforeEach
    void start(@TempDir Path data) throws IOException {
        Map<String, String> environment = Map.of(
                "SLUICE_ADMIN_TOKEN", ADMIN_TOKEN,
                "SLUICE_SECRET_KEY", SECRET_KEY,
                "SLUICE_SECRET_API_KEY", "from outside");
        server = new CommandServer(environment, Pin.PROJECT, data);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private static List<String> conversation() throws IOException {
        return Files.readAllLines(Pin.FOLDER.resolve("conversation.txt")).stream()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .toList();
    }

    @Test
    void everyRouteIsPinnedAndIsInTheConversation() throws IOException {
        Set<String> routes = new TreeSet<>();
        Vertx vertx = Vertx.vertx();
        try {
            Router router = Router.router(vertx);
            server.api().forEach(part -> part.addTo(router));
            router.getRoutes().stream().filter(route -> route.getPath() != null).forEach(route -> add(route, routes));
        } finally {
            vertx.close().await();
        }
        Pin.check("routes.txt", routes);

        List<String> asked = conversation().stream()
                .map(line -> line.replaceFirst("^.*?: (signed |anonymous )?(\\S+ [^ ?]*).*", "$2"))
                .toList();
        assertThat(routes.stream().filter(route -> !route.startsWith("ANY") && !route.matches(".*/(events|ws)")))
                .allSatisfy(route -> assertThat(asked)
                        .as(route)
                        .anyMatch(line -> line.matches(route.replace("*", ".*").replace(":", "[^/]+"))));
    }

    private static void add(Route route, Set<String> routes) {
        String path = route.getPath().replaceAll(":\\w+", ":") + (route.isExactPath() ? "" : "*");
        if (route.methods() == null) {
            routes.add("ANY " + path);
        } else {
            route.methods().forEach(method -> routes.add(method + " " + path));
        }
    }

    @Test
    void replies() throws IOException, GeneralSecurityException {
        List<String> facts = new ArrayList<>();
        for (String line : conversation()) {
            if (line.startsWith("await ")) {
                String[] pathAndText = line.substring("await ".length()).split(" ", 2);
                while (!send("GET " + pathAndText[0]).body().contains(pathAndText[1])) {
                    server.clock.advance(Duration.ofSeconds(1));
                }
            } else {
                describe(line, facts);
            }
        }
        Pin.check("replies.txt", facts);
    }

    private void describe(String line, List<String> facts) throws GeneralSecurityException {
        String name = line.substring(0, line.indexOf(": "));
        HttpResponse<String> reply = send(line.substring(name.length() + 2));
        String type = reply.headers().firstValue("content-type").orElse("nothing");
        facts.add(name + " -> " + reply.statusCode() + " " + type);
        if (type.equals("application/json")) {
            JsonNode body = Scripts.tree(reply.body());
            token = body.findPath("token").asText(token);
            flatten(name + " -> ", "", body, reply.statusCode() >= 400, facts);
        } else if (type.equals("application/jsonl")) {
            JsonNode lines = Scripts.tree(reply.body().lines().collect(Collectors.joining(",", "[", "]")));
            flatten(name + " -> ", "", lines, false, facts);
        }
    }

    private HttpResponse<String> send(String line) throws GeneralSecurityException {
        String[] parts = line.replaceFirst("^(signed|anonymous) ", "").split(" ", 3);
        String target = parts[1].replace("TOKEN", token);
        String body = parts.length > 2 ? parts[2].replace("\\n", "\n") : "";
        String[] headers = line.matches("(signed|anonymous) .*")
                ? new String[0]
                : new String[] {"Authorization", "Bearer " + ADMIN_TOKEN};
        return server.client.send(server.client
                .request(line.startsWith("signed ") ? signed(parts[0], target, body) : target, headers)
                .method(parts[0], BodyPublishers.ofString(body)));
    }

    /** The query must be in order of name, with none that comes after "timestamp". */
    private String signed(String method, String target, String body) throws GeneralSecurityException {
        String stamped = target + (target.contains("?") ? "&" : "?") + "timestamp="
                + server.clock.instant().getEpochSecond();
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(SECRET_KEY.getBytes(UTF_8), "HmacSHA256"));
        byte[] signature = mac.doFinal(String.join("\n", method, "demo", stamped.replace('?', '\n'), body)
                .getBytes(UTF_8));
        return stamped + "&signature=v2."
                + Base64.getUrlEncoder().withoutPadding().encodeToString(signature);
    }

    private static void flatten(String name, String pointer, JsonNode value, boolean failed, List<String> facts) {
        if (value.isEmpty()) {
            boolean unstable = pointer.matches(UNSTABLE) || (failed && pointer.matches("/message|/1"));
            String shown = unstable && !value.isBoolean() ? value.getNodeType().name() : value.toString();
            facts.add(name + pointer + " = " + shown.replaceAll("\\d{17}", "TIMETOKEN"));
        } else if (value.isArray()) {
            for (int i = 0; i < value.size(); i++) {
                flatten(name, pointer + "/" + i, value.get(i), failed, facts);
            }
        } else {
            value.forEachEntry((key, member) -> flatten(name, pointer + "/" + key, member, failed, facts));
        }
    }

    @Test
    void streams() throws IOException {
        List<String> facts = new ArrayList<>();
        String query = "?uuid=ann&auth=" + ADMIN_TOKEN;
        try (Client.Events events = server.client.events("/v1/channels/a.*/events" + query + "&filter=@.n%3E1");
                TestSocket socket = new TestSocket(server.client, query)) {
            List<String> frames = new ArrayList<>();
            frames.add(socket.send("{\"type\":\"subscribe\",\"id\":1,\"channels\":[\"a.b\"],\"filter\":\"@.n>1\"}")
                    .next());
            frames.add(socket.send("{\"type\":\"publish\",\"id\":2,\"channel\":\"a.b\",\"message\":{\"n\":1}}")
                    .next());
            socket.send("{\"type\":\"publish\",\"id\":3,\"channel\":\"a.b\",\"message\":{\"n\":2},\"meta\":{\"m\":1}}");
            Stream.of(socket.next(), socket.next()).sorted().forEach(frames::add);
            frames.add(socket.send("{\"type\":\"unsubscribe\",\"id\":1}").next());
            frames.add(socket.send("{\"type\":\"unsubscribe\",\"id\":1}").next());
            flatten("WebSocket ", "", Scripts.tree(frames.toString()), false, facts);

            Client.Event event = events.next();
            flatten("event ", "/id", Scripts.tree(event.id()), false, facts);
            flatten("event ", "/data", Scripts.tree(event.data()), false, facts);
        }
        Pin.check("streams.txt", facts);
    }

    @Test
    void metrics() throws IOException {
        Set<String> facts = new TreeSet<>();
        for (String line : server.client.get("/metrics").body().lines().toList()) {
            if (line.startsWith("# TYPE ")) {
                facts.add(line.substring("# TYPE ".length()).replace(" ", " is a "));
            } else if (line.startsWith("sluice_")) {
                facts.add(line.replaceFirst(" \\S+$", "").replaceAll("function=\"\\w+\"", "function"));
            }
        }
        // What the JVM says of itself depends on the system, so of that only what every one has is pinned.
        facts.removeIf(fact -> !fact.matches("(sluice_|jvm_memory_|process_uptime|process_start|system_cpu_count).*"));
        Pin.check("metrics.txt", facts);
    }
}

package dev.sluice.cli;

import static dev.sluice.testing.Scripts.tree;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The examples, over real HTTP. */
class ExamplesTest {
    private static CommandServer server;
    private static Client client;

    @BeforeAll
    static void start(@TempDir Path data) throws IOException {
        server = new CommandServer(Folders.EXAMPLES, data);
        client = server.client;
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static List<Integer> publishLines(String channel, String sample) throws IOException {
        return Files.readAllLines(Folders.EXAMPLES.resolve("samples/" + sample)).stream()
                .map(line -> client.publish(channel, line).statusCode())
                .toList();
    }

    @Test
    void theChatFilterMasksAndRefuses() throws IOException {
        assertThat(publishLines("chat.lobby", "chat.jsonl")).containsExactly(200, 200, 422, 200);
        assertThat(client.history("chat.lobby").findValuesAsText("text"))
                .containsExactly(
                        "Good morning from the café",
                        "Who the **** broke the build?",
                        "Cheap watches at [link removed]");
    }

    @Test
    void theRateLimiterHoldsForABurst() {
        List<CompletableFuture<HttpResponse<String>>> burst = IntStream.range(0, 40)
                .mapToObj(_ -> client.postAsync("/v1/channels/chat.busy/messages?uuid=eager", "{\"text\":\"hi\"}"))
                .toList();
        burst.forEach(Futures::await);
        // The burst may straddle the turn of a minute, which gives it two allowances.
        assertThat(client.history("chat.busy").size()).isBetween(10, 20);
        assertThat(client.post("/v1/channels/chat.busy/messages?uuid=calm", "{\"text\":\"hi\"}")
                        .statusCode())
                .isEqualTo(200);
    }

    @Test
    void theSensorTransformConvertsAndAlerts() throws IOException {
        assertThat(publishLines("sensors.house", "readings.jsonl")).containsExactly(200, 200, 422);
        assertThat(client.history("sensors.house").findValuesAsText("celsius")).containsExactly("85", "11.5");
        assertThat(client.history("alerts").findValuesAsText("sensor")).containsExactly("boiler");
    }

    @Test
    void ordersAreRoutedByWhatTheWebhookStored() throws IOException {
        String order = Files.readString(Folders.EXAMPLES.resolve("samples/order.json"));
        assertThat(client.publish("orders.eu", "{\"customerId\":\"cus-77120\",\"items\":[]}")
                        .statusCode())
                .isEqualTo(422);
        client.accepted("orders.eu", order);
        assertThat(client.post("/fn/customers", "{\"id\":\"cus-77120\",\"tier\":\"gold\"}")
                        .statusCode())
                .isEqualTo(200);
        client.accepted("orders.eu", order);

        JsonNode reviewed = client.history("review").get(0).get("message");
        assertThat(reviewed.get("total").doubleValue()).isEqualTo(1715.19);
        assertThat(reviewed.get("customer")).hasToString("{\"tier\":\"standard\",\"orderNumber\":1}");
        assertThat(client.history("shipping").findValue("customer"))
                .hasToString("{\"tier\":\"gold\",\"orderNumber\":2}");
        server.recorder.await(() ->
                server.recorder.ran().stream().filter("sales-tally"::equals).count() == 2);
        server.recorder.drained();
        assertThat(tree(client.get("/fn/customers?id=cus-77120").body()))
                .hasToString("{\"id\":\"cus-77120\",\"tier\":\"gold\",\"orders\":2,\"spent\":3430.38}");
    }

    @Test
    void theWebhookExplainsWhatItWants() {
        assertThat(client.post("/fn/customers", "not JSON").statusCode()).isEqualTo(400);
        assertThat(client.send(client.request("/fn/customers").DELETE())
                        .headers()
                        .firstValue("allow"))
                .contains("GET, POST");
    }
}

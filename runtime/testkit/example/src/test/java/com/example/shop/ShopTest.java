package com.example.shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.sluice.FunctionRequest;
import dev.sluice.Message;
import dev.sluice.Sluice;
import dev.sluice.api.Json;
import dev.sluice.testkit.SluiceExtension;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

@Timeout(120)
class ShopTest {
    @RegisterExtension
    SluiceExtension shop = SluiceExtension.of(Shop.settings());

    @Test
    void subscribersGetPricedOrders(Sluice sluice) throws InterruptedException {
        BlockingQueue<Message> orders = new LinkedBlockingQueue<>();
        sluice.subscribe("orders.*", orders::add);

        sluice.publish("orders.eu", Json.parse("{\"sku\":\"tea\",\"quantity\":2}"))
                .join();

        assertEquals(
                "{\"sku\":\"tea\",\"quantity\":2,\"total\":8}",
                orders.take().body().toString());
    }

    @Test
    void quotesAPrice(Sluice sluice) {
        FunctionRequest quote = FunctionRequest.of("GET", "/quote?sku=tea");

        assertEquals("{\"price\":4}", sluice.request(quote).join().text());
    }

    @TestFactory
    Stream<DynamicNode> yamlTests() {
        return shop.projectTests();
    }
}

package com.example.shop;

import dev.sluice.Message;
import dev.sluice.Sluice;
import dev.sluice.api.Json;
import java.nio.file.Path;
import java.util.Map;

final class Shop {
    private Shop() {}

    static Sluice.Builder settings() {
        return Sluice.builder().project(Path.of("shop")).module(new CatalogueModule(Map.of("tea", 4)));
    }

    static void main() {
        try (Sluice sluice = settings().start()) {
            Message order = sluice.publish("orders.eu", Json.parse("{\"sku\":\"tea\",\"quantity\":3}"))
                    .join();
            System.out.println(sluice + " stored " + order.body());
        }
    }
}

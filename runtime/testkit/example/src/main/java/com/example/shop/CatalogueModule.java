package com.example.shop;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import java.util.Map;

/** Gives functions the service's own data, as {@code require('catalogue')}. */
record CatalogueModule(Map<String, Integer> prices) implements SluiceModule {
    @Override
    public String name() {
        return "catalogue";
    }

    @Override
    public void define(Exports exports) {
        exports.function("price", call -> prices.get(call.argument(0, "sku").asString()));
    }
}

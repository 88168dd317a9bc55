package com.example.money;

import dev.sluice.api.Exports;
import dev.sluice.api.ModuleException;
import dev.sluice.api.SluiceModule;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;

/** Exact decimal arithmetic, which JavaScript lacks, as {@code require('money')}. */
public final class MoneyModule implements SluiceModule {
    /** The script's objects arrive as records. A member that it left out is null, or zero. */
    public record Line(BigDecimal price, int quantity) {
        public Line {
            if (price == null || price.signum() < 0 || price.scale() < -9 || price.scale() > 9) {
                throw new ModuleException("RangeError", "each line needs a price of 0 or more, with up to 9 decimals");
            }
        }
    }

    /** A record goes back as a plain object. */
    public record Total(String net, String tax, String gross) {}

    @Override
    public String name() {
        return "money";
    }

    @Override
    public void define(Exports exports) {
        exports.function("total", call -> {
            List<Line> lines = List.of(call.argument(0, "lines").as(Line[].class));
            double taxPercent = call.argument(1, "taxPercent").asNumber();
            if (!(taxPercent >= 0 && taxPercent <= 100)) {
                throw call.argument(1, "taxPercent").invalid("from 0 to 100");
            }
            return total(lines, BigDecimal.valueOf(taxPercent));
        });
    }

    private static Total total(List<Line> lines, BigDecimal taxPercent) {
        BigDecimal net = toCents(lines.stream()
                .map(line -> line.price().multiply(BigDecimal.valueOf(line.quantity())))
                .reduce(BigDecimal.ZERO, BigDecimal::add));
        BigDecimal tax = toCents(net.multiply(taxPercent).movePointLeft(2));
        return new Total(net.toPlainString(), tax.toPlainString(), net.add(tax).toPlainString());
    }

    private static BigDecimal toCents(BigDecimal amount) {
        return amount.setScale(2, RoundingMode.HALF_UP);
    }
}

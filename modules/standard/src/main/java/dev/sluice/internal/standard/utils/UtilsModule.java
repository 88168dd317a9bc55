package dev.sluice.internal.standard.utils;

import dev.sluice.api.Argument;
import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.standard.support.Numbers;
import java.util.concurrent.ThreadLocalRandom;

/** Small helpers for numbers. */
public final class UtilsModule implements SluiceModule {
    @Override
    public String name() {
        return "utils";
    }

    @Override
    public void define(Exports exports) {
        exports.function(
                "isNumeric",
                call -> Double.isFinite(Numbers.of(call.argument(0, "value").value())));
        exports.function("randomInt", call -> {
            long min = (long) Math.ceil(Numbers.finite(call.argument(0, "min")));
            Argument max = call.argument(1, "max");
            long bound = (long) Math.ceil(Numbers.finite(max));
            if (bound < min) {
                throw max.invalid("no less than min");
            }
            return bound == min ? min : ThreadLocalRandom.current().nextLong(min, bound);
        });
    }
}

package dev.sluice.internal.standard.math;

import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.standard.support.Numbers;

/** Distances on the Earth. */
public final class AdvancedMathModule implements SluiceModule {
    @Override
    public String name() {
        return "advanced_math";
    }

    @Override
    public void define(Exports exports) {
        exports.function("deg2rad", call -> radians(call, 0, "degrees"));
        exports.function(
                "getDistance",
                call -> miles(
                        radians(call, 0, "lat1"),
                        radians(call, 1, "lon1"),
                        radians(call, 2, "lat2"),
                        radians(call, 3, "lon2")));
    }

    /** By the haversine formula, on a sphere of the mean radius. */
    private static double miles(double lat1, double lon1, double lat2, double lon2) {
        double earthRadius = 3958.8;
        double haversine = Math.pow(Math.sin((lat2 - lat1) / 2), 2)
                + Math.cos(lat1) * Math.cos(lat2) * Math.pow(Math.sin((lon2 - lon1) / 2), 2);
        return 2 * earthRadius * Math.asin(Math.sqrt(Math.clamp(haversine, 0, 1)));
    }

    private static double radians(Call call, int index, String name) {
        return Numbers.finite(call.argument(index, name)) * (Math.PI / 180);
    }
}

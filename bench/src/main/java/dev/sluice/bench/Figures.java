package dev.sluice.bench;

import java.util.Collection;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** Sums up measurements, and prints them. */
final class Figures {
    private Figures() {}

    static <T> double median(Collection<T> runs, ToDoubleFunction<T> figure) {
        return percentile(runs, figure, 0.5);
    }

    static <T> double percentile(Collection<T> runs, ToDoubleFunction<T> figure, double fraction) {
        double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
        return sorted[Math.min(sorted.length - 1, (int) (fraction * sorted.length))];
    }

    static double geometricMean(Collection<Double> ratios) {
        return Math.exp(ratios.stream().mapToDouble(Math::log).average().orElseThrow());
    }

    static void heading(String... columns) {
        System.out.println("\n| " + String.join(" | ", columns) + " |\n|" + "---|".repeat(columns.length));
    }

    /** Numbers are given to three figures or so. */
    static void row(Object... cells) {
        StringBuilder line = new StringBuilder("|");
        for (Object cell : cells) {
            line.append(' ')
                    .append(cell instanceof Double number ? round(number) : cell)
                    .append(" |");
        }
        System.out.println(line);
    }

    static String round(double number) {
        return String.format(Locale.ROOT, number >= 100 ? "%,.0f" : number >= 10 ? "%.1f" : "%.2f", number);
    }
}

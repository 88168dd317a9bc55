package dev.sluice.cli.common;

import dev.sluice.internal.text.Printable;
import java.util.ArrayList;
import java.util.List;

/** Rows in aligned columns, as kubectl prints them. */
public final class TextTable {
    private static final int GAP = 3;

    private final List<List<String>> rows = new ArrayList<>();

    public TextTable(List<String> headings) {
        add(headings);
    }

    public void add(List<String> cells) {
        rows.add(cells.stream()
                .map(cell -> Printable.of(cell.replace('\n', ' ').replace('\t', ' ')))
                .toList());
    }

    /** Its lines, with no line break after the last. */
    @Override
    public String toString() {
        int[] widths = new int[rows.getFirst().size()];
        for (List<String> row : rows) {
            for (int i = 0; i < widths.length; i++) {
                widths[i] = Math.max(widths[i], width(row.get(i)));
            }
        }
        List<String> lines = new ArrayList<>();
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < widths.length; i++) {
                line.append(row.get(i)).repeat(' ', widths[i] + GAP - width(row.get(i)));
            }
            lines.add(line.toString().stripTrailing());
        }
        return String.join("\n", lines);
    }

    private static int width(String cell) {
        return cell.codePointCount(0, cell.length());
    }
}

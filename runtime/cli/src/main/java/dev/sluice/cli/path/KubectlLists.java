package dev.sluice.cli.path;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.sluice.cli.common.TextTable;
import dev.sluice.jsonpath.Dialect;
import dev.sluice.jsonpath.JsonPath;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** kubectl's {@code --sort-by} and custom columns. A list is an array, or an object with an array of {@code items}. */
final class KubectlLists {
    private static final Pattern DIGITS_OR_NOT = Pattern.compile("\\d+|\\D");

    /** A comma ends a column only where a heading follows, since paths have commas too. */
    private static final Pattern BETWEEN_COLUMNS = Pattern.compile(",(?=[^,:\\[\\]()'\"]+:)(?![^\\[]*])");

    record Column(String heading, JsonPath path) {}

    private KubectlLists() {}

    /** Throws {@link IllegalArgumentException} for a column with no heading. */
    static List<Column> parseColumns(String text) {
        List<Column> columns = new ArrayList<>();
        for (String column : BETWEEN_COLUMNS.split(text)) {
            int colon = column.indexOf(':');
            if (colon < 1) {
                throw new IllegalArgumentException("'" + column + "' must be NAME:PATH, as in NAME:.metadata.name");
            }
            columns.add(new Column(
                    column.substring(0, colon), JsonPath.compile(column.substring(colon + 1), Dialect.KUBECTL)));
        }
        return columns;
    }

    static @Nullable ArrayNode itemsOf(JsonNode document) {
        return (document.isArray() ? document : document.path("items")) instanceof ArrayNode items ? items : null;
    }

    /** Rows with no such value come first. Equal ones keep their order. */
    static List<JsonNode> sorted(List<JsonNode> rows, JsonPath key) {
        return rows.stream()
                .map(row -> Map.entry(row, key.values(row).stream().findFirst().orElse(row.path(-1))))
                .sorted(Map.Entry.comparingByValue(KubectlLists::compare))
                .map(Map.Entry::getKey)
                .toList();
    }

    static TextTable table(List<JsonNode> rows, List<Column> columns) {
        TextTable table = new TextTable(columns.stream().map(Column::heading).toList());
        rows.forEach(row -> table.add(
                columns.stream().map(column -> cell(column.path().values(row))).toList()));
        return table;
    }

    private static String cell(List<JsonNode> values) {
        return values.stream().allMatch(JsonNode::isNull)
                ? "<none>"
                : values.stream().map(KubectlLists::text).collect(Collectors.joining(","));
    }

    private static String text(JsonNode value) {
        return value.isTextual() ? value.textValue() : value.toString();
    }

    private static int compare(JsonNode a, JsonNode b) {
        int byKind = Comparator.comparingInt(KubectlLists::rank).compare(a, b);
        return byKind != 0
                ? byKind
                : a.isNumber() ? a.decimalValue().compareTo(b.decimalValue()) : compareNaturally(text(a), text(b));
    }

    private static int rank(JsonNode value) {
        return value.isMissingNode() || value.isNull() ? 0 : value.isNumber() ? 1 : 2;
    }

    /** Runs of digits count as numbers, so that "4" comes before "16" and node2 before node10. */
    private static int compareNaturally(String a, String b) {
        List<String> first =
                DIGITS_OR_NOT.matcher(a).results().map(MatchResult::group).toList();
        List<String> second =
                DIGITS_OR_NOT.matcher(b).results().map(MatchResult::group).toList();
        for (int i = 0; i < Math.min(first.size(), second.size()); i++) {
            String x = first.get(i);
            String y = second.get(i);
            int order = (x + y).matches("\\d+") ? new BigInteger(x).compareTo(new BigInteger(y)) : x.compareTo(y);
            if (order != 0) {
                return order;
            }
        }
        return Integer.compare(first.size(), second.size());
    }
}

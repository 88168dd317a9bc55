package dev.sluice.internal.cases;

import dev.sluice.internal.sandbox.StatementCount;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Which lines of a project ran. A line counts if a statement begins on it, and has run if one of those has. */
public final class CoverageReport {
    /** {@code lines} has the counts of the statements on each. */
    public record FileCoverage(String path, SortedMap<Integer, LongSummaryStatistics> lines) {
        public long linesRun() {
            return lines.values().stream().filter(line -> line.getMax() > 0).count();
        }

        public String notRun() {
            return ranges(line -> line.getMax() == 0);
        }

        /** Such as {@code if (bad) return;} when nothing was ever bad. */
        public String partlyRun() {
            return ranges(line -> line.getMin() == 0 && line.getMax() > 0);
        }

        /** As in "3, 7-12". A range goes on over lines that have no statement. */
        private String ranges(Predicate<LongSummaryStatistics> wanted) {
            List<String> ranges = new ArrayList<>();
            int first = 0;
            for (Map.Entry<Integer, LongSummaryStatistics> line : lines.entrySet()) {
                if (!wanted.test(line.getValue())) {
                    first = 0;
                } else if (first == 0) {
                    first = line.getKey();
                    ranges.add(String.valueOf(first));
                } else {
                    ranges.set(ranges.size() - 1, first + "-" + line.getKey());
                }
            }
            return String.join(", ", ranges);
        }
    }

    private final SortedMap<String, FileCoverage> files = new TreeMap<>();

    public CoverageReport(List<StatementCount> statements) {
        statements.forEach(
                statement -> files.computeIfAbsent(statement.file(), path -> new FileCoverage(path, new TreeMap<>()))
                        .lines()
                        .computeIfAbsent(statement.line(), _ -> new LongSummaryStatistics())
                        .accept(statement.count()));
    }

    /** By path. */
    public List<FileCoverage> files() {
        return List.copyOf(files.values());
    }

    /** As an LCOV tracefile, with paths from the project's folder. */
    public String toLcov() {
        StringBuilder text = new StringBuilder();
        for (FileCoverage file : files.values()) {
            text.append("TN:\nSF:" + file.path() + "\n");
            file.lines().forEach((line, counts) -> text.append("DA:" + line + "," + counts.getMax() + "\n"));
            text.append("LF:" + file.lines().size() + "\nLH:" + file.linesRun() + "\nend_of_record\n");
        }
        return text.toString();
    }
}

package dev.sluice.cli.project;

import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.common.TextTable;
import dev.sluice.internal.cases.CaseResult;
import dev.sluice.internal.cases.CoverageReport;
import dev.sluice.internal.text.Printable;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Shows one run of the tests to a person. */
final class TestPrinter {
    private static final String MARGIN = " ".repeat(8);

    private final Terminal terminal;
    private @Nullable String file;

    TestPrinter(Terminal terminal) {
        this.terminal = terminal;
    }

    void print(CaseResult result) throws IOException {
        if (!result.file().equals(file)) {
            file = result.file();
            show(Printable.of(file));
        }
        String remark = result.remark().isEmpty() ? "" : " (" + result.remark() + ")";
        show((result.passed() ? "  ok    " : "  FAIL  ") + Printable.of(result.name() + remark));
        List<String> details = result.passed() ? result.shownWarnings() : result.details();
        if (!details.isEmpty()) {
            show(MARGIN + "at " + Printable.of(result.place()));
        }
        for (String detail : details) {
            show(MARGIN + Printable.of(detail).replace("\n", "\n" + MARGIN));
        }
    }

    void print(CoverageReport coverage) throws IOException {
        TextTable table = new TextTable(List.of("FILE", "LINES", "COVERED", "NOT RUN", "PARTLY RUN"));
        long run = 0;
        long all = 0;
        for (CoverageReport.FileCoverage each : coverage.files()) {
            run += each.linesRun();
            all += each.lines().size();
            table.add(List.of(
                    each.path(),
                    each.linesRun() + "/" + each.lines().size(),
                    percent(each.linesRun(), each.lines().size()),
                    each.notRun(),
                    each.partlyRun()));
        }
        table.add(List.of("total", run + "/" + all, percent(run, all), "", ""));
        show("\n" + table);
    }

    /** Rounded down, so that 100% means all. */
    private static String percent(long part, long whole) {
        return whole == 0 ? "" : 100 * part / whole + "%";
    }

    void printTotals(List<CaseResult> results, int leftOut) throws IOException {
        long passed = results.stream().filter(CaseResult::passed).count();
        show("\n" + passed + " passed, " + (results.size() - passed) + " failed"
                + (leftOut == 0 ? "" : ", " + leftOut + " left out by --filter"));
    }

    /** A reader that leaves early, as head does, must not turn failing tests into a success. */
    private void show(String line) throws IOException {
        try {
            terminal.println(line);
        } catch (IOException e) {
            if (!"Broken pipe".equals(e.getMessage())) {
                throw e;
            }
        }
    }
}

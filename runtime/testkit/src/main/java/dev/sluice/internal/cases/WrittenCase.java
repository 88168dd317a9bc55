package dev.sluice.internal.cases;

import java.time.Duration;

/** One case of a {@code *.test.yaml}. */
public final class WrittenCase implements TestCase {
    private final String file;
    private final int line;
    private final String name;
    private final Given given;
    private final CaseEvent event;
    private final Expectations expectations;

    WrittenCase(String file, int line, String name, Given given, CaseEvent event, Expectations expectations) {
        this.file = file;
        this.line = line;
        this.name = name;
        this.given = given;
        this.event = event;
        this.expectations = expectations;
    }

    public String file() {
        return file;
    }

    public int line() {
        return line;
    }

    public String name() {
        return name;
    }

    @Override
    public CaseResult run(CaseRunner runner) {
        long start = System.nanoTime();
        CaseRecord record = runner.run(given, event);
        return new CaseResult(
                file,
                line,
                name,
                "",
                expectations.problems(record),
                record.logs,
                Duration.ofNanos(System.nanoTime() - start));
    }
}

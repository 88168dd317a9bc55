package dev.sluice.internal.cases;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One case of a {@code *.test.yaml}. */
public final class WrittenCase implements TestCase {
    /** {@code place} begins each of its problems. */
    record Step(String place, CaseEvent event, @Nullable Expectations expectations) {}

    private final String file;
    private final int line;
    private final String name;
    private final Given given;
    private final List<Step> steps;
    private final boolean isInSteps;
    private final Expectations expectations;
    private final List<String> warnings;

    WrittenCase(
            String file,
            int line,
            String name,
            Given given,
            List<Step> steps,
            boolean isInSteps,
            Expectations expectations,
            List<String> warnings) {
        this.file = file;
        this.line = line;
        this.name = name;
        this.given = given;
        this.steps = steps;
        this.isInSteps = isInSteps;
        this.expectations = expectations;
        this.warnings = List.copyOf(warnings);
    }

    public String file() {
        return file;
    }

    public int line() {
        return line;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public CaseResult run(CaseRunner runner) {
        long start = System.nanoTime();
        try (CaseWorld world = runner.start(given, isInSteps)) {
            CaseRecord whole = world.newRecord();
            List<String> problems = new ArrayList<>();
            // Once a step has gone wrong, what follows it would only add noise.
            for (int i = 0; i < steps.size() && problems.isEmpty(); i++) {
                Step step = steps.get(i);
                CaseRecord record = world.take(step.event());
                whole.addStep(record, step.expectations() != null);
                if (step.expectations() != null) {
                    step.expectations().problems(record).forEach(problem -> problems.add(step.place() + problem));
                }
            }
            // After a final advance, the case has said how much time passes.
            if (problems.isEmpty() && !(steps.getLast().event() instanceof CaseEvent.Advance)) {
                whole.addStep(world.finish(), false);
            }
            if (problems.isEmpty()) {
                problems.addAll(expectations.problems(whole));
            }
            return new CaseResult(
                    file,
                    line,
                    name,
                    "",
                    problems,
                    Stream.concat(warnings.stream(), whole.warnings.stream().filter(text -> !isExpected(text)))
                            .toList(),
                    whole.logs,
                    Duration.ofNanos(System.nanoTime() - start));
        }
    }

    private boolean isExpected(String logged) {
        return Stream.concat(
                        Stream.of(expectations), steps.stream().flatMap(step -> Stream.ofNullable(step.expectations())))
                .anyMatch(each -> each.expectsLogged(logged));
    }
}

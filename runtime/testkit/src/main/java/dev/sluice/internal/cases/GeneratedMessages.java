package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.ChannelSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.schema.Fault;
import dev.sluice.internal.schema.JsonSchema;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks for a message that meets a channel's schemas and still makes a function fail. */
public final class GeneratedMessages implements TestCase {
    /** After this many invalid or repeated messages in a row, the schema is taken to have no more. */
    private static final int MAX_MISSES = 500;

    private static final int MAX_SHRINK_RUNS = 300;
    private static final int MAX_SHRINK_CANDIDATES = 20_000;

    private record Finding(JsonNode message, CaseRecord.Failure failure, List<String> logs) {}

    private final String channel;
    private final List<JsonSchema> schemas;
    private final int count;
    private final long seed;

    private GeneratedMessages(String channel, List<JsonSchema> schemas, int count, long seed) {
        this.channel = channel;
        this.schemas = schemas;
        this.count = count;
        this.seed = seed;
    }

    /** One test for each pattern, of a function or a schema, whose messages meet both a schema and a function. */
    public static List<TestCase> of(Manifest manifest, int count, long seed) {
        List<ChannelPattern> bound = manifest.functions().stream()
                .filter(function -> Verb.PUBLISH.reaches(function.trigger()))
                .flatMap(function -> function.binding().channels().stream())
                .toList();
        List<ChannelSpec> checked = manifest.channels().stream()
                .filter(spec -> spec.schema() != null)
                .toList();
        return Stream.concat(checked.stream().map(ChannelSpec::pattern), bound.stream())
                .map(pattern -> pattern.isWildcard() ? pattern.prefix() + "generated" : pattern.text())
                .distinct()
                .filter(channel -> bound.stream().anyMatch(pattern -> pattern.matches(channel)))
                .filter(channel -> !schemasOf(channel, checked).isEmpty())
                .<TestCase>map(channel -> new GeneratedMessages(channel, schemasOf(channel, checked), count, seed))
                .toList();
    }

    private static List<JsonSchema> schemasOf(String channel, List<ChannelSpec> specs) {
        return specs.stream()
                .filter(spec -> spec.pattern().matches(channel))
                .flatMap(spec -> Stream.ofNullable(spec.schema()))
                .toList();
    }

    @Override
    public String name() {
        return "generated messages on " + channel;
    }

    @Override
    public CaseResult run(CaseRunner runner) {
        long start = System.nanoTime();
        Search search = new Search(runner);
        search.run();
        return new CaseResult(
                Manifest.FILE_NAME,
                0,
                name(),
                search.remark(),
                search.problems,
                List.copyOf(search.warnings),
                search.finding == null ? List.of() : search.finding.logs(),
                Duration.ofNanos(System.nanoTime() - start));
    }

    private final class Search {
        private final CaseRunner runner;
        private final Random random = new Random(seed);
        private final Set<Json> seen = new HashSet<>();
        private final List<String> problems = new ArrayList<>();
        private final Set<String> warnings = new LinkedHashSet<>();
        private @Nullable Finding finding;
        private String lastFault = "";
        private int sent;
        private int unjudged;
        private int unmet;
        private int shrinkRuns;

        Search(CaseRunner runner) {
            this.runner = runner;
        }

        void run() {
            int misses = 0;
            for (int attempt = 0; sent < count && misses < MAX_MISSES && problems.isEmpty(); attempt++) {
                Bias bias = Bias.ofRound(attempt / schemas.size());
                JsonNode message =
                        Samples.of(schemas.get(attempt % schemas.size()).source(), random, bias);
                if (isNewAndValid(message)) {
                    misses = 0;
                    judge(message);
                } else {
                    misses++;
                }
            }
            if (sent == 0) {
                problems.add("could not make a message that meets the schema, so nothing was tested; the last try had: "
                        + lastFault + "\nAdd 'examples' to that part of the schema.");
            }
        }

        private void judge(JsonNode message) {
            CaseRecord record = send(message);
            sent++;
            if (record.unmocked.isEmpty()) {
                warnings.addAll(record.warnings);
            }
            unmet += record.runs == 0 ? 1 : 0;
            if (!record.loadFailures.isEmpty()) {
                problems.addAll(record.loadFailures);
            } else if (!record.unmocked.isEmpty()) {
                unjudged++;
            } else if (!record.failures.isEmpty()) {
                Finding smallest = shrink(new Finding(message, record.failures.getFirst(), record.logs));
                finding = smallest;
                problems.add(smallest.failure().toString());
                problems.add("smallest message found: " + JsonTrees.write(smallest.message()));
                problems.add("to repeat it: --generate " + count + " --seed " + seed);
            }
        }

        private Finding shrink(Finding first) {
            // Each run of a runaway would take its whole budget.
            if (first.failure().outcome().cause() == Outcome.Cause.OVER_BUDGET) {
                return first;
            }
            Finding best = first;
            for (Optional<Finding> next = simpler(best); next.isPresent(); next = simpler(best)) {
                best = next.get();
            }
            return best;
        }

        private Optional<Finding> simpler(Finding known) {
            return Shrinker.simpler(known.message())
                    .limit(MAX_SHRINK_CANDIDATES)
                    .takeWhile(_ -> shrinkRuns < MAX_SHRINK_RUNS)
                    .filter(this::isNewAndValid)
                    .flatMap(message -> {
                        shrinkRuns++;
                        CaseRecord record = send(message);
                        return record.failures.stream()
                                .filter(failure -> record.unmocked.isEmpty()
                                        && failure.function()
                                                .equals(known.failure().function()))
                                .map(failure -> new Finding(message, failure, record.logs));
                    })
                    .findFirst();
        }

        private boolean isNewAndValid(JsonNode message) {
            Json json = JsonTrees.write(message);
            if (json.bytes().length > SizeLimits.MAX_MESSAGE_BYTES) {
                lastFault = "more bytes than a message may have";
                return false;
            }
            Optional<Fault> fault = schemas.stream()
                    .flatMap(schema -> schema.validate(json.bytes()).stream())
                    .findFirst();
            fault.ifPresent(found -> lastFault = found.toString());
            return fault.isEmpty() && seen.add(json);
        }

        private CaseRecord send(JsonNode message) {
            return runner.run(
                    Given.NOTHING,
                    new CaseEvent.OnChannel(new Publication(channel, JsonTrees.write(message), CaseEvent.SENDER)));
        }

        String remark() {
            StringJoiner remark = new StringJoiner("; ").add(sent + " sent with seed " + seed);
            if (sent > 0 && sent < count && problems.isEmpty()) {
                remark.add("could make no more different valid ones");
            }
            if (unjudged > 0) {
                remark.add(unjudged + " not judged, because a function called HTTP");
            }
            if (unmet > 0) {
                remark.add(unmet + " met no function's 'when'");
            }
            return remark.toString();
        }
    }
}

package dev.sluice.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A project whose every loss can be found afterwards. A Before function numbers each message from a counter, and an After
 * function, slowed so that a kill always finds some at work, publishes its id on another channel.
 */
final class Audit implements AutoCloseable {
    /** What went wrong. {@code acknowledged} is how many messages it could have gone wrong for. */
    record Findings(
            long acknowledged,
            long messagesLost,
            long storedTwice,
            long stepsLost,
            long afterRunsLost,
            long afterRunsRepeated) {
        boolean allIsWell() {
            return messagesLost + storedTwice + stepsLost + afterRunsLost == 0;
        }
    }

    private static final Duration MAX_CATCH_UP = Duration.ofMinutes(2);

    private final Scratch project = Scratch.create();
    private final AtomicLong lastId = new AtomicLong();
    private final Set<Long> acknowledged = ConcurrentHashMap.newKeySet();

    Audit() throws IOException {
        project.write("sluice.yaml", """
                    functions:
                      number: { file: number.js, trigger: before-publish, channel: in }
                      confirm: { file: confirm.js, trigger: after-publish, channel: in }
                      steps: { file: steps.js, trigger: request, path: steps }
                    """);
        project.write(
                "number.js",
                "export default async (r) => { r.message.step = await require('kvstore').incrCounter('n'); return r.ok(); }");
        project.write(
                "steps.js",
                "export default async (_, response) => response.send(await require('kvstore').getCounter('n'))");
        project.write("confirm.js", """
                    export default async (r) => {
                      await new Promise((resolve) => setTimeout(resolve, 100));
                      await require('pubnub').publish({ channel: 'confirmed', message: r.message });
                      return r.ok();
                    }""");
    }

    /** Interpreted, since no server here lives long enough to compile anything. */
    Served start(String... flags) throws IOException {
        return Served.sluice(
                "env",
                "SLUICE_JAVA_OPTS=-XX:TieredStopAtLevel=1 -Dpolyglot.engine.Compilation=false",
                Processes.SLUICE,
                "serve",
                project.folder(),
                List.of(flags));
    }

    /** Throws unless the message is acknowledged. */
    void publish(Served server) throws IOException, InterruptedException {
        long id = lastId.incrementAndGet();
        server.post(Served.messagesOf("in"), "{\"id\":" + id + "}");
        acknowledged.add(id);
    }

    /** Throws if anything is amiss. */
    static void print(String heading, Object subject, Findings found) {
        Figures.heading(
                heading,
                "Acknowledged",
                "Messages lost",
                "Stored twice",
                "Counter steps lost",
                "After runs lost",
                "After runs repeated");
        Figures.row(
                subject,
                found.acknowledged(),
                found.messagesLost(),
                found.storedTwice(),
                found.stepsLost(),
                found.afterRunsLost(),
                found.afterRunsRepeated());
        if (!found.allIsWell()) {
            throw new IllegalStateException("Something that was acknowledged did not survive");
        }
    }

    @Override
    public void close() throws IOException {
        project.close();
    }

    /** Waits for the After function to catch up, and then looks for what was lost. */
    Findings findings(Served server) throws IOException, InterruptedException {
        List<JsonNode> stored = history(server, "in");
        Set<Long> storedIds = new HashSet<>(numbers(stored, "id"));
        long deadline = System.nanoTime() + MAX_CATCH_UP.toNanos();
        List<Long> confirmed = List.of();
        while (!new HashSet<>(confirmed).containsAll(storedIds) && System.nanoTime() - deadline < 0) {
            confirmed = numbers(history(server, "confirmed"), "id");
        }
        Set<Long> confirmedIds = new HashSet<>(confirmed);
        // A step that was lost shows as a number given out twice, or as a counter behind the last number given out.
        Set<Long> steps = new HashSet<>(numbers(stored, "step"));
        long behind = Math.max(0, Collections.max(steps) - Long.parseLong(server.get("/fn/steps")));
        return new Findings(
                acknowledged.size(),
                acknowledged.stream().filter(id -> !storedIds.contains(id)).count(),
                stored.size() - storedIds.size(),
                storedIds.size() - steps.size() + behind,
                storedIds.stream().filter(id -> !confirmedIds.contains(id)).count(),
                confirmed.size() - confirmedIds.size());
    }

    private static List<Long> numbers(List<JsonNode> entries, String member) {
        return entries.stream()
                .map(entry -> entry.path("message").path(member).longValue())
                .toList();
    }

    static List<JsonNode> history(Served server, String channel) throws IOException, InterruptedException {
        List<JsonNode> entries = new ArrayList<>();
        for (int before = -1; before < entries.size(); ) {
            before = entries.size();
            String after =
                    entries.isEmpty() ? "" : entries.getLast().path("timetoken").asText();
            Orders.JSON
                    .readTree(server.get(Served.messagesOf(channel) + "?limit=1000&after=" + after))
                    .path("messages")
                    .forEach(entries::add);
        }
        return entries;
    }
}

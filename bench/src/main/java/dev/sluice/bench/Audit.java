package dev.sluice.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A project whose every loss can be found afterwards. A Before function numbers each message from a counter, and schedules
 * a copy. An After function with a key, slowed so that a kill always finds some at work, and a window function each
 * publish what they were given on a channel of their own.
 */
final class Audit implements AutoCloseable {
    /** What went wrong. {@code acknowledged} is how many messages it could have gone wrong for. */
    record Findings(
            long acknowledged,
            long messagesLost,
            long storedTwice,
            long stepsLost,
            long afterRunsLost,
            long afterRunsOutOfOrder,
            long notInOneWindow,
            long scheduledNotOnce,
            long afterRunsRepeated) {
        boolean allIsWell() {
            return messagesLost
                            + storedTwice
                            + stepsLost
                            + afterRunsLost
                            + afterRunsOutOfOrder
                            + notInOneWindow
                            + scheduledNotOnce
                    == 0;
        }
    }

    private static final int KEYS = 64;

    private final Scratch project = Scratch.create();
    private final AtomicLong lastId = new AtomicLong();
    private final Set<Long> acknowledged = ConcurrentHashMap.newKeySet();

    Audit() throws IOException {
        project.write("sluice.yaml", """
                functions:
                  number: { file: number.js, trigger: before-publish, channel: in }
                  confirm: { file: confirm.js, trigger: after-publish, channel: in, key: $.key }
                  gather: { file: gather.js, trigger: window, channel: in, key: $.half, every: 500ms }
                  steps: { file: steps.js, trigger: request, path: steps }
                """);
        project.write("number.js", """
                export default async (r) => {
                  [r.message.step] = await Promise.all([
                    require('kvstore').incrCounter('n'),
                    require('scheduler').publish({ channel: 'later', message: { id: r.message.id }, delay: 300 }),
                  ]);
                  return r.ok();
                }""");
        project.write(
                "steps.js",
                "export default async (_, response) => response.send(await require('kvstore').getCounter('n'))");
        project.write("confirm.js", """
                export default async (r) => {
                  await new Promise((resolve) => setTimeout(resolve, 20));
                  await require('pubnub').publish({ channel: 'confirmed', message: { ...r.message, timetoken: r.timetoken } });
                  return r.ok();
                }""");
        project.write("gather.js", """
                export default async ({ key, start, messages, ok }) => {
                  await require('pubnub').publish({ channel: 'gathered', message: { key, start, ids: messages.map((m) => m.id) } });
                  return ok();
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
        server.post(Served.messagesOf("in"), "{\"id\":%d,\"key\":%d,\"half\":%d}".formatted(id, id % KEYS, id % 2));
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
                "Out of their key's order",
                "Not in exactly one window",
                "Scheduled, and not published once",
                "After runs repeated");
        Figures.row(
                subject,
                found.acknowledged(),
                found.messagesLost(),
                found.storedTwice(),
                found.stepsLost(),
                found.afterRunsLost(),
                found.afterRunsOutOfOrder(),
                found.notInOneWindow(),
                found.scheduledNotOnce(),
                found.afterRunsRepeated());
        if (!found.allIsWell()) {
            throw new IllegalStateException("Something that was acknowledged did not survive");
        }
    }

    @Override
    public void close() throws IOException {
        project.close();
    }

    /** Waits for all work to end, and then looks for what was lost. It reads each channel once, and keeps only numbers. */
    Findings findings(Served server) throws IOException, InterruptedException {
        Awaiting.until("the backlog is gone", () -> server.metric("sluice_function_backlog") == 0);
        int[] stored = newTally();
        Set<Long> steps = new HashSet<>();
        forEachEntry(server, "in", entry -> {
            stored[entry.at("/message/id").asInt()]++;
            steps.add(entry.at("/message/step").asLong());
        });
        int[] confirmed = newTally();
        long[] lastOfKey = new long[KEYS];
        AtomicLong outOfOrder = new AtomicLong();
        forEachEntry(server, "confirmed", entry -> {
            JsonNode run = entry.path("message");
            confirmed[run.path("id").asInt()]++;
            outOfOrder.addAndGet(
                    run.path("timetoken").asLong() < lastOfKey[run.path("key").asInt()] ? 1 : 0);
            lastOfKey[run.path("key").asInt()] = run.path("timetoken").asLong();
        });
        int[] gathered = gathered(server);
        int[] later = newTally();
        forEachEntry(server, "later", entry -> later[entry.at("/message/id").asInt()]++);
        int[] ids =
                IntStream.range(0, stored.length).filter(id -> stored[id] > 0).toArray();
        // A step that was lost shows as a number given out twice, or as a counter behind the last number given out.
        long behind = Math.max(0, Collections.max(steps) - Long.parseLong(server.get("/fn/steps")));
        return new Findings(
                acknowledged.size(),
                acknowledged.stream().filter(id -> stored[id.intValue()] == 0).count(),
                IntStream.of(ids).map(id -> stored[id] - 1).sum(),
                ids.length - steps.size() + behind,
                IntStream.of(ids).filter(id -> confirmed[id] == 0).count(),
                outOfOrder.get(),
                IntStream.of(ids).filter(id -> gathered[id] != 1).count(),
                IntStream.of(ids).filter(id -> later[id] != 1).count(),
                IntStream.of(ids).map(id -> Math.max(0, confirmed[id] - 1)).sum());
    }

    /** In how many windows each id was. A window that was run again, with the very same messages, counts once. */
    private int[] gathered(Served server) throws IOException, InterruptedException {
        int[] gathered = newTally();
        Set<String> windows = new HashSet<>();
        forEachEntry(server, "gathered", entry -> {
            if (windows.add(entry.path("message").toString())) {
                entry.at("/message/ids").forEach(id -> gathered[id.asInt()]++);
            }
        });
        return gathered;
    }

    private int[] newTally() {
        return new int[lastId.intValue() + 1];
    }

    static void forEachEntry(Served server, String channel, Consumer<JsonNode> action)
            throws IOException, InterruptedException {
        for (String after = ""; after != null; ) {
            JsonNode page = Orders.JSON.readTree(server.get(Served.messagesOf(channel) + "?limit=1000&after=" + after));
            page.path("messages").forEach(action);
            after = page.path("next").textValue();
        }
    }
}

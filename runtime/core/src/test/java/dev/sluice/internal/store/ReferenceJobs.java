package dev.sluice.internal.store;

import dev.sluice.api.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What {@link Jobs} promises, as plainly as it can be written: one list, searched from its start. */
final class ReferenceJobs {
    static final class Work {
        String function;
        String lane;
        Json context;
        long timetoken;
        long dueAt;
        int failures;
        Window window;
        boolean claimed;
        boolean dead;
        final List<String> messages = new ArrayList<>();

        /** As a backend gives it, but for the id. */
        Jobs.Job toJob() {
            String message = window == null ? messages.getFirst() : "[" + String.join(",", messages) + "]";
            Window whole = window == null ? null : new Window(window.start(), window.end(), 1, true, messages.size());
            return new Jobs.Job(
                    0, new Jobs.Task(function, Json.trusted(message), context, lane), failures, timetoken, whole);
        }
    }

    /** Oldest first. */
    final List<Work> all = new ArrayList<>();

    Stream<Work> lane(String function, String lane) {
        return all.stream().filter(work -> !work.dead && work.function.equals(function) && work.lane.equals(lane));
    }

    Work add(Jobs.Task task, long timetoken, long dueAt) {
        Work work = new Work();
        work.function = task.function();
        work.lane = task.lane();
        work.context = task.context();
        work.timetoken = timetoken;
        work.dueAt = dueAt;
        work.messages.add(task.message().toString());
        all.add(work);
        return work;
    }

    void join(Jobs.Task task, long timetoken, long every) {
        long start = timetoken / 10_000 - timetoken / 10_000 % every;
        lane(task.function(), task.lane())
                .filter(work -> work.window.start() == start)
                .findFirst()
                .ifPresentOrElse(
                        work -> {
                            work.messages.add(task.message().toString());
                            if (task.context().toString().compareTo(work.context.toString()) < 0) {
                                work.context = task.context();
                            }
                        },
                        () -> add(task, timetoken, start + every).window =
                                new Window(start, start + every, 1, true, 0));
    }

    boolean cancel(String function, String lane, Work spared) {
        return all.removeAll(
                lane(function, lane).filter(work -> !work.equals(spared)).toList());
    }

    List<Work> claim(String function, long now) {
        List<Work> due = all.stream()
                .filter(work -> work.function.equals(function) && !work.dead && !work.claimed && work.dueAt <= now)
                .filter(work -> work.lane.isEmpty()
                        || (lane(function, work.lane).findFirst().orElseThrow().equals(work)
                                && lane(function, work.lane).noneMatch(other -> other.claimed)))
                .toList();
        due.forEach(work -> work.claimed = true);
        return due;
    }

    Map<String, Jobs.Counts> counts() {
        Map<String, Jobs.Counts> counts = new HashMap<>();
        all.forEach(work -> counts.merge(
                work.function,
                new Jobs.Counts(work.dead ? 0 : 1, work.dead ? 1 : 0),
                (a, b) -> new Jobs.Counts(a.backlog() + b.backlog(), a.deadLetters() + b.deadLetters())));
        return counts;
    }
}

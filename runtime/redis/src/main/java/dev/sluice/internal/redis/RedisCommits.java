package dev.sluice.internal.redis;

import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoredMessage;
import io.vertx.redis.client.Response;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/** A commit is one call of the script, which also issues its timetoken. So all nodes see one order. */
record RedisCommits(RedisNode node, RedisLink link, RedisJobs jobs, Replication replication) implements Commits {
    @Override
    public CompletableFuture<Committed> commit(Commit commit) {
        return link.call(opOf(commit), reply -> {
            if (reply.size() == 0) {
                throw Commit.Position.outOfTurn();
            }
            long timetoken = RedisRecords.timetoken(reply.get(0));
            Jobs.Job completed = commit.completes();
            if (completed != null) {
                jobs.noteEnded(completed, reply.size() > 1);
            }
            if (reply.size() == 1) {
                return Committed.nothing(timetoken);
            }
            node.noteMessage(commit.message() == null ? 0 : timetoken);
            List<Placed> placed = new ArrayList<>(commit.jobs().size());
            for (Response job : reply.get(1)) {
                String function = commit.jobs().get(placed.size()).task().function();
                placed.add(new Placed(RedisRecords.number(job.get(0)), RedisRecords.flag(job.get(1))));
                jobs.noteAdded(function, placed.getLast(), RedisRecords.flag(job.get(2)));
            }
            return new Committed(timetoken, true, placed);
        });
    }

    private static Op opOf(Commit commit) {
        StoredMessage message = commit.message();
        List<Object> arguments = new ArrayList<>(List.of(
                commit.writer(),
                commit.weight(),
                Objects.requireNonNullElse(commit.key(), ""),
                commit.completes() == null ? "" : commit.completes().id(),
                commit.retention().toMillis()));
        Commit.Position position = commit.position();
        arguments.addAll(
                position == null
                        ? List.of("", "", "")
                        : List.of(
                                Commit.Position.TABLE + RedisTable.DIVIDER + position.key(),
                                position.toRow(),
                                position.after()));
        arguments.addAll(
                message == null
                        ? List.of("", "", "")
                        : List.of(
                                RedisRecords.shelf(message.inHistory()), message.channel(), RedisRecords.of(message)));
        for (Jobs.Addition addition : commit.jobs()) {
            Jobs.Task task = addition.task();
            boolean isWindow = addition.everyMillis() > 0;
            Collections.addAll(
                    arguments,
                    task.function(),
                    task.lane(),
                    addition.claimed() ? RedisJobs.LEASE.toMillis() : 0,
                    addition.everyMillis(),
                    RedisRecords.of(task, isWindow),
                    isWindow ? task.message() : "");
        }
        return Op.write("commit", arguments.toArray());
    }

    @Override
    public CompletableFuture<OptionalLong> timetokenOf(String key) {
        return replication.confirmed(
                () -> link.maybe(
                        Op.read("timetokenOf", key),
                        found -> found.stream()
                                .mapToLong(RedisRecords::timetoken)
                                .findFirst()),
                found -> found.orElse(0));
    }
}

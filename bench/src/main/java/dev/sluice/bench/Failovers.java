package dev.sluice.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Three servers under load, on a primary, a replica and three Sentinels, with {@code replicas=1}. After each promotion the
 * old primary is at once made the new one's replica, since until it is, no write can have one.
 */
final class Failovers {
    private enum Kind {
        PLANNED("`SENTINEL FAILOVER`"),
        KILLED("`kill -9` of the primary"),
        CUT_OFF("The primary is cut off from all"),
        SPLIT("It is cut off from all but the servers"),
        UNATTENDED("`SENTINEL FAILOVER`, and the Sentinels are left to bring the old primary back");

        final String description;

        Kind(String description) {
            this.description = description;
        }
    }

    /** A Redis, and the way by which all others reach it. */
    private record Member(RedisServer server, CuttableLink link) {
        static Member start(List<AutoCloseable> started) throws IOException {
            RedisServer server = new RedisServer("everysec");
            CuttableLink link = new CuttableLink(server.port());
            Collections.addAll(started, server, link);
            server.command("CONFIG SET replica-announce-port " + link.port());
            return new Member(server, link);
        }

        void follow(Member primary) throws IOException {
            server.command("REPLICAOF 127.0.0.1 " + primary.link.port());
        }
    }

    private static final List<Kind> IN_TURN = List.of(Kind.PLANNED, Kind.KILLED, Kind.CUT_OFF, Kind.SPLIT);

    private final List<RedisServer> sentinels = new ArrayList<>();
    private final Map<Kind, List<Double>> secondsToService = new TreeMap<>();
    private Member primary;
    private Member replica;

    private Failovers(List<AutoCloseable> started) throws IOException, InterruptedException {
        primary = Member.start(started);
        replica = Member.start(started);
        replica.follow(primary);
        Awaiting.until(
                "the replica is in step",
                () -> primary.server().command("INFO replication").contains("state=online"));
        while (sentinels.size() < 3) {
            sentinels.add(RedisServer.sentinel(primary.link().port()));
            started.add(sentinels.getLast());
        }
    }

    static void run(int count) throws Exception {
        List<AutoCloseable> started = new ArrayList<>();
        try (Audit audit = new Audit()) {
            Failovers failovers = new Failovers(started);
            List<Served> nodes = new ArrayList<>();
            while (nodes.size() < ClusterCrashes.NODES) {
                nodes.add(audit.start("--backend", failovers.url()));
                started.add(nodes.getLast());
            }
            try (ClusterLoad load = new ClusterLoad(audit, nodes)) {
                for (int i = 0; i <= count; i++) {
                    failovers.failOver(i == count ? Kind.UNATTENDED : IN_TURN.get(i % IN_TURN.size()), load);
                }
                Figures.heading(
                        "Failover", "Times", "From promotion to service on every server: median (s)", "Longest (s)");
                failovers.secondsToService.forEach((kind, times) -> Figures.row(
                        kind.description, times.size(), Figures.median(times, time -> time), Collections.max(times)));
                ClusterCrashes.Findings.of(audit, load, nodes.getFirst()).print(count + 1 + " failovers");
            }
        } finally {
            for (AutoCloseable each : started.reversed()) {
                each.close();
            }
        }
    }

    private String url() {
        return sentinels.stream()
                .map(each -> "127.0.0.1:" + each.port())
                .collect(Collectors.joining(",", "redis+sentinel://", "/main?replicas=1"));
    }

    private void failOver(Kind kind, ClusterLoad load) throws IOException, InterruptedException {
        load.awaitAcknowledgements(100);
        Awaiting.until("the Sentinels agree", this::isSettled);
        switch (kind) {
            case PLANNED, UNATTENDED ->
                Awaiting.until(
                        "a Sentinel begins",
                        () -> sentinels
                                .getFirst()
                                .command("SENTINEL FAILOVER main")
                                .equals("+OK"));
            case KILLED -> primary.server().kill();
            case CUT_OFF -> primary.link().set(CuttableLink.Cut.ALL);
            case SPLIT -> primary.link().set(CuttableLink.Cut.ALL_BUT_NODES);
        }
        Awaiting.until(
                "the replica is promoted",
                () -> replica.server().command("ROLE").startsWith("master"));
        long promoted = System.nanoTime();
        Member former = primary;
        primary = replica;
        replica = former;
        if (kind == Kind.KILLED) {
            former.server()
                    .restart(
                            "--replicaof",
                            "127.0.0.1",
                            primary.link().port(),
                            "--replica-announce-port",
                            former.link().port());
        } else if (kind != Kind.UNATTENDED) {
            former.follow(primary);
        }
        load.awaitServiceSince(promoted);
        secondsToService.computeIfAbsent(kind, _ -> new ArrayList<>()).add((System.nanoTime() - promoted) / 1e9);
        System.err.println(kind.description + ": " + Figures.round((System.nanoTime() - promoted) / 1e9) + " s");
        former.link().set(CuttableLink.Cut.NONE);
    }

    private boolean isSettled() throws IOException {
        for (RedisServer sentinel : sentinels) {
            String master = sentinel.command("SENTINEL MASTER main");
            String replicas = sentinel.command("SENTINEL REPLICAS main");
            if (!(master.contains("\nport\n" + primary.link().port() + "\n")
                    && master.contains("\nflags\nmaster\n")
                    && master.contains("\nnum-other-sentinels\n2\n")
                    && replicas.contains("\nflags\nslave\n")
                    && replicas.contains("\nmaster-link-status\nok\n"))) {
                return false;
            }
        }
        return true;
    }
}

package dev.sluice.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Three servers on one Redis, all under load. One is killed, then Redis is killed and started again. */
final class ClusterCrashes {
    static final int NODES = 3;

    record Findings(Audit.Findings stored, boolean subscribersSawAll) {
        static Findings of(Audit audit, ClusterLoad load, Served reader) throws IOException, InterruptedException {
            load.close();
            return new Findings(audit.findings(reader), load.subscribersSawAll(reader));
        }

        /** Throws if anything is amiss. */
        void print(String subject) {
            Audit.print("Through", subject, stored);
            if (!subscribersSawAll) {
                throw new IllegalStateException("A subscriber did not get exactly what is stored");
            }
            System.out.println("\nEvery subscriber got every stored message once, in order, on one connection.");
        }
    }

    private ClusterCrashes() {}

    static void run() throws IOException, InterruptedException {
        measure(1000).print("A killed server, then a killed Redis");
    }

    /** Each living server acknowledges {@code perStage} messages before, between and after the two kills. */
    static Findings measure(int perStage) throws IOException, InterruptedException {
        List<Served> nodes = new ArrayList<>();
        try (Audit audit = new Audit();
                RedisServer redis = new RedisServer("always")) {
            while (nodes.size() < NODES) {
                nodes.add(audit.start("--backend", redis.url()));
            }
            try (ClusterLoad load = new ClusterLoad(audit, nodes)) {
                load.awaitAcknowledgements(perStage);
                nodes.getFirst().close();
                load.awaitAcknowledgements(perStage);
                redis.kill();
                load.awaitRefusals(30);
                redis.restart();
                load.awaitAcknowledgements(perStage);
                return Findings.of(audit, load, nodes.getLast());
            }
        } finally {
            nodes.forEach(Served::close);
        }
    }
}

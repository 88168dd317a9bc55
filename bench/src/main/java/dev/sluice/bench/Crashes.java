package dev.sluice.bench;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** Kills a server under load again and again, and then looks for what was lost. */
final class Crashes {
    private static final int CLIENTS = 8;

    private final Audit audit;
    private final Random random = new Random(1);

    private Crashes(Audit audit) {
        this.audit = audit;
    }

    static void run(int kills) throws IOException, InterruptedException {
        Audit.print("Kills", kills, measure(kills));
    }

    static Audit.Findings measure(int kills) throws IOException, InterruptedException {
        try (Audit audit = new Audit()) {
            Crashes crashes = new Crashes(audit);
            for (int kill = 0; kill < kills; kill++) {
                crashes.loadAndKill();
                if (kill % 50 == 49) {
                    System.err.println(kill + 1 + " of " + kills + " kills");
                }
            }
            try (Served server = audit.start()) {
                return audit.findings(server);
            }
        }
    }

    private void loadAndKill() throws IOException, InterruptedException {
        Semaphore acknowledgements = new Semaphore(0);
        List<Thread> clients;
        try (Served server = audit.start()) {
            clients = IntStream.range(0, CLIENTS)
                    .mapToObj(_ -> Thread.ofPlatform().start(() -> publishUntilCutOff(server, acknowledgements)))
                    .toList();
            if (!acknowledgements.tryAcquire(50 + random.nextInt(400), 2, TimeUnit.MINUTES)) {
                throw new IOException("The server stopped acknowledging");
            }
        }
        for (Thread client : clients) {
            client.join();
        }
    }

    private void publishUntilCutOff(Served server, Semaphore acknowledgements) {
        try {
            while (true) {
                audit.publish(server);
                acknowledgements.release();
            }
        } catch (IOException | InterruptedException cutOff) {
            // That is the kill.
        }
    }
}

package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLEncoder;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The kinds of load that {@link Abuse} puts on a server. */
final class Offences {
    /** One try by one offender, which gives a word for how it went. It is interrupted when the time is up. */
    @FunctionalInterface
    interface Attempt {
        String make(Offender offender) throws IOException;
    }

    /** One client. Like any HTTP library, it keeps its connection between requests. */
    static final class Offender implements AutoCloseable {
        private final int number;
        private @Nullable RawClient kept;

        Offender(int number) {
            this.number = number;
        }

        private String post(Served server, String path, String body) throws IOException {
            RawClient client = kept != null ? kept : new RawClient(server, true);
            kept = client;
            try {
                return Integer.toString(client.post(path, body).readReply());
            } catch (IOException e) {
                close();
                throw e;
            }
        }

        @Override
        public void close() {
            if (kept != null) {
                kept.close();
                kept = null;
            }
        }
    }

    record Offence(String name, int offenders, Attempt attempt) {}

    private static final String COSTLY_FILTER = "@..[?$..[?$..[?@.qty > 5]]]";
    private static final byte[] BATCH =
            ('"' + "x".repeat(997) + "\"\n").repeat(8000).getBytes(UTF_8);
    private static final String DEEP_TREE =
            "{\"kind\":\"a\",\"child\":".repeat(21) + "{\"kind\":\"a\"}" + "}".repeat(21);
    private static final String HEAVY_META =
            "{\"type\":\"publish\",\"channel\":\"meta\",\"message\":1,\"meta\":{\"m\":\"" + "x".repeat(500_000)
                    + "\"}}";

    private final Served server;
    private final String service;

    /** {@code service} is the address of a mock with the paths /slow and /large. */
    Offences(Served server, String service) {
        this.server = server;
        this.service = service;
    }

    List<Offence> all() {
        return List.of(
                new Offence("parked", 300, offender -> offender.post(server, "/fn/hold", service + "/slow")),
                new Offence("fetches", 150, offender -> offender.post(server, "/fn/fetch", service + "/large")),
                new Offence("stalled", 304, offender -> offender.number % 76 == 0 ? stallSocket() : stall("long")),
                new Offence("meta", 30, this::useHeavyMeta),
                new Offence("batches", 120, _ -> sendBatch()),
                new Offence("filters", 10, _ -> subscribeWithCostlyFilter()),
                new Offence("schemas", 10, offender -> offender.post(server, Served.messagesOf("trees"), DEEP_TREE)));
    }

    /** Stores the history that the offenders ask for. */
    void prepare() throws IOException, InterruptedException {
        server.post("/v1/channels/long/batch", ('"' + "x".repeat(9997) + "\"\n").repeat(500));
        String items = IntStream.range(0, 200)
                .mapToObj(i -> "{\"id\":" + i + ",\"qty\":1}")
                .collect(Collectors.joining(",", "[", "]\n"));
        server.post("/v1/channels/items/batch", items.repeat(500));
        for (int i = 0; i < 100; i++) {
            publishHeavyMeta();
        }
    }

    private String stall(String channel) throws IOException {
        try (RawClient client = new RawClient(server, false)) {
            client.get("/v1/channels/" + channel + "/events?after=0");
            return holdUntilInterrupted();
        }
    }

    private String stallSocket() throws IOException {
        try (RawClient client = new RawClient(server, false)) {
            client.upgrade();
            for (int id = 0; id < 100; id++) {
                client.sendFrame("{\"type\":\"subscribe\",\"id\":" + id + ",\"channels\":[\"long\"],\"after\":\"0\"}");
            }
            return holdUntilInterrupted();
        }
    }

    private static String holdUntilInterrupted() {
        try {
            new CountDownLatch(1).await();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return "stalled";
    }

    /** One in ten goes on publishing. Of the others, half read pages of history and half stall. */
    private String useHeavyMeta(Offender offender) throws IOException {
        if (offender.number % 10 == 0) {
            return publishHeavyMeta();
        } else if (offender.number % 2 == 0) {
            return stall("meta");
        }
        try (RawClient client = new RawClient(server, true)) {
            return Integer.toString(client.get(Served.messagesOf("meta")).readReply());
        }
    }

    private String publishHeavyMeta() throws IOException {
        try (RawClient client = new RawClient(server, true)) {
            client.upgrade().sendFrame(HEAVY_META);
            client.readUntil("\"ack\"");
            return "published";
        }
    }

    private String sendBatch() throws IOException {
        try (RawClient client = new RawClient(server, true)) {
            return Integer.toString(
                    client.postChunked("/v1/channels/bulk/batch", BATCH).readReply());
        }
    }

    private String subscribeWithCostlyFilter() throws IOException {
        try (RawClient client = new RawClient(server, true)) {
            client.get("/v1/channels/items/events?after=0&filter=" + URLEncoder.encode(COSTLY_FILTER, UTF_8))
                    .readUntil("filter_too_costly");
            return "ended";
        }
    }
}

package dev.sluice.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** One burst of requests from wrk, every one of which was answered with a 200. */
record Wrk(double perSecond, double p99Millis, double cpuMicros) {
    private static final int CONNECTIONS = 64;

    /** {@code prefix} goes in front of the command, for instance to pin it to a core. */
    static Wrk run(List<String> prefix, Served server, String path, Path body, int seconds)
            throws IOException, InterruptedException {
        return burst(prefix, CONNECTIONS, server, "post.lua", path, List.of(body), seconds);
    }

    /** Posts the order, over fewer connections than usual. */
    static Wrk over(int connections, Served server, String path, int seconds) throws IOException, InterruptedException {
        return burst(List.of(), connections, server, "post.lua", path, List.of(Orders.FILE), seconds);
    }

    static Wrk get(Served server, String path, int seconds) throws IOException, InterruptedException {
        return burst(List.of(), CONNECTIONS, server, "post.lua", path, List.of(), seconds);
    }

    /** Makes {@code count} kinds of request, which differ where the path or the body says NUMBER. */
    static Wrk spread(Served server, String path, Path body, int count, int seconds)
            throws IOException, InterruptedException {
        return burst(List.of(), CONNECTIONS, server, "spread.lua", path, List.of(body, count), seconds);
    }

    private static Wrk burst(
            List<String> prefix,
            int connections,
            Served server,
            String script,
            String path,
            List<?> arguments,
            int seconds)
            throws IOException, InterruptedException {
        double cpuBefore = Processes.cpuSeconds(server.process());
        List<String> wrk =
                List.of("wrk", "-t1", "-c" + connections, "-d" + seconds, "--timeout=30", "-sbench/" + script);
        String output = Processes.output(prefix, wrk, server.url() + path, "--", arguments);
        double cpu = Processes.cpuSeconds(server.process()) - cpuBefore;
        String[] figures = output.lines().toList().getLast().split(" ");
        double requests = Double.parseDouble(figures[0]);
        if (!figures[3].equals("0")) {
            throw new IOException("Some requests to " + path + " failed:\n" + output);
        }
        return new Wrk(
                requests * 1e6 / Double.parseDouble(figures[1]),
                Double.parseDouble(figures[2]) / 1000,
                cpu * 1e6 / requests);
    }
}

package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A server that a benchmark started, on loopback. */
record Served(Process process, String url) implements AutoCloseable {
    static final Path PROJECT = Path.of("bench/project");
    static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    /** Starts {@code command}, a Sluice server that is given no port, and returns once it is listening. */
    static Served sluice(Object... command) throws IOException {
        return start(Processes.command(command).redirectError(ProcessBuilder.Redirect.DISCARD));
    }

    static Served start(ProcessBuilder builder) throws IOException {
        builder.environment().put("SLUICE_PORT", "0");
        Process process = builder.start();
        Matcher url = Pattern.compile("http://[\\d.:]+")
                .matcher(String.valueOf(process.inputReader(UTF_8).readLine()));
        if (!url.find()) {
            throw new IOException(builder.command() + " did not start");
        }
        return new Served(process, url.group());
    }

    static Served workerd(List<String> prefix, Path configuration) throws IOException, InterruptedException {
        String address;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            address = "127.0.0.1:" + free.getLocalPort();
        }
        // The package's own command is a Node wrapper, whose CPU time would be measured in place of the server's.
        String binary = Processes.output("node", "-p", "require('./bench/peers/node_modules/workerd').default")
                .strip();
        Process process = Processes.command(prefix, binary, "serve", configuration, "--socket-addr", "http=" + address)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        Served server = new Served(process, "http://" + address);
        while (true) {
            try {
                server.post("/", Orders.small());
                return server;
            } catch (ConnectException e) {
                if (!process.isAlive()) {
                    throw e;
                }
                Thread.sleep(50);
            }
        }
    }

    static String messagesOf(String channel) {
        return "/v1/channels/" + channel + "/messages";
    }

    Socket connect() throws IOException {
        URI address = URI.create(url);
        Socket socket = new Socket(address.getHost(), address.getPort());
        socket.setTcpNoDelay(true);
        return socket;
    }

    HttpRequest request(String path, String body) {
        return HttpRequest.newBuilder(URI.create(url + path))
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build();
    }

    /** The reply, which must be a 200. */
    String post(String path, String body) throws IOException, InterruptedException {
        return send(request(path, body));
    }

    String get(String path) throws IOException, InterruptedException {
        return send(HttpRequest.newBuilder(URI.create(url + path)).build());
    }

    /** The sum of the metrics whose lines begin with what matches. */
    double metric(String start) throws IOException, InterruptedException {
        return get("/metrics")
                .lines()
                .filter(line -> line.matches(start + ".*"))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    private static String send(HttpRequest request) throws IOException, InterruptedException {
        HttpResponse<String> reply = HTTP.send(request, HttpResponse.BodyHandlers.ofString());
        if (reply.statusCode() != 200) {
            throw new IOException(request.uri() + " gave " + reply.statusCode() + " " + reply.body());
        }
        return reply.body();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}

package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;

/** A subscriber to server-sent events, light enough to have thousands of. */
record Listener(Socket socket, BufferedReader lines) implements FanOut.Receiver {
    private static final int SILENCE_MILLIS = 30_000;
    private static final String MESSAGE = "\"message\":";

    static Listener open(Served server, String channel) throws IOException {
        Socket socket = server.connect();
        socket.setSoTimeout(SILENCE_MILLIS);
        String request = "GET /v1/channels/" + channel + "/events HTTP/1.1\r\nHost: localhost\r\n\r\n";
        socket.getOutputStream().write(request.getBytes(US_ASCII));
        ChunkedBody body = ChunkedBody.of(new BufferedInputStream(socket.getInputStream()));
        BufferedReader lines = new BufferedReader(new InputStreamReader(body, US_ASCII));
        return new Listener(socket, lines);
    }

    /** The next line of data.  */
    String next() throws IOException {
        int heartbeats = 0;
        for (String line = lines.readLine(); line != null && heartbeats < 2; line = lines.readLine()) {
            if (line.startsWith("data: ")) {
                return line;
            }
            heartbeats += line.equals(":") ? 1 : 0;
        }
        throw new IOException("a subscriber was disconnected, or waited in vain for a message");
    }

    @Override
    public String nextMessage() throws IOException {
        String line = next();
        return line.substring(line.indexOf(MESSAGE) + MESSAGE.length());
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}

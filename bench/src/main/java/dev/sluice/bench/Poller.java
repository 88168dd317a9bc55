package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;

/** A subscriber by PubNub's long poll, light enough to have thousands of. Its messages must be flat arrays. */
final class Poller implements FanOut.Receiver {
    private static final int SILENCE_MILLIS = 30_000;
    private static final String CURSOR = "{\"t\":{\"t\":\"";
    private static final String MESSAGE = "\"d\":";
    private static final String LENGTH = "content-length: ";

    private final Socket socket;
    private final InputStream in;
    private final String channel;
    private String cursor = "0";
    private String reply = "";
    private int at;

    /** Returns once it has a cursor, and so will miss nothing. */
    Poller(Served server, String channel) throws IOException {
        this.channel = channel;
        socket = server.connect();
        socket.setSoTimeout(SILENCE_MILLIS);
        in = new BufferedInputStream(socket.getInputStream());
        poll();
    }

    @Override
    public String nextMessage() throws IOException {
        int start = reply.indexOf(MESSAGE, at);
        while (start < 0) {
            poll();
            start = reply.indexOf(MESSAGE);
        }
        at = reply.indexOf(']', start) + 1;
        return reply.substring(start + MESSAGE.length(), at);
    }

    private void poll() throws IOException {
        String request =
                "GET /v2/subscribe/demo/" + channel + "/0?tt=" + cursor + " HTTP/1.1\r\nHost: localhost\r\n\r\n";
        socket.getOutputStream().write(request.getBytes(US_ASCII));
        int length = 0;
        for (String line = readLine(); !line.isEmpty(); line = readLine()) {
            length = line.startsWith(LENGTH) ? Integer.parseInt(line.substring(LENGTH.length())) : length;
        }
        reply = new String(in.readNBytes(length), US_ASCII);
        if (!reply.startsWith(CURSOR)) {
            throw new IOException("a poll was answered with " + reply);
        }
        at = reply.indexOf('"', CURSOR.length());
        cursor = reply.substring(CURSOR.length(), at);
    }

    private String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                throw new EOFException("a subscriber was disconnected");
            }
            line.append((char) next);
        }
        return line.toString().strip();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}

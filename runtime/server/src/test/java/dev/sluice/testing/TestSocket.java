package dev.sluice.testing;

import java.net.URI;
import java.net.http.WebSocket;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;

/** A WebSocket to a server under test. Its closing arrives as the frame {@code closed <code>}. */
public final class TestSocket implements WebSocket.Listener, AutoCloseable {
    private final BlockingQueue<String> frames = new LinkedBlockingQueue<>();
    private final StringBuilder partial = new StringBuilder();
    private final WebSocket socket;

    public TestSocket(Client server, String query, String... headers) {
        WebSocket.Builder builder = Client.HTTP.newWebSocketBuilder();
        for (int i = 0; i < headers.length; i += 2) {
            builder.header(headers[i], headers[i + 1]);
        }
        socket = Futures.await(
                builder.buildAsync(URI.create("ws" + server.url().substring(4) + "/v1/ws" + query), this));
    }

    public TestSocket send(String frame) {
        Futures.await(socket.sendText(frame, true));
        return this;
    }

    public String next() {
        try {
            return frames.take();
        } catch (InterruptedException e) {
            throw new AssertionError("gave up waiting for a frame", e);
        }
    }

    @Override
    public CompletionStage<?> onText(WebSocket webSocket, CharSequence text, boolean last) {
        partial.append(text);
        if (last) {
            frames.add(partial.toString());
            partial.setLength(0);
        }
        webSocket.request(1);
        return null;
    }

    @Override
    public CompletionStage<?> onClose(WebSocket webSocket, int code, String reason) {
        frames.add("closed " + code);
        return null;
    }

    @Override
    public void onError(WebSocket webSocket, Throwable error) {
        frames.add("closed " + error);
    }

    @Override
    public void close() {
        socket.abort();
    }
}

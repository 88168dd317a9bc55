package dev.sluice.internal.http;

import dev.sluice.internal.memory.MemoryAccount;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.util.ReferenceCountUtil;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.ServerWebSocket;
import io.vertx.core.http.WebSocketFrame;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What one WebSocket has sent and the server has yet to finish with. All of it has room in the memory account, half a frame
 * included, and the socket is not read while whole messages pile up. It runs on the connection's event loop.
 */
final class SocketInbox {
    /** Well over the largest message, so that one a little too large is told so and its socket stays open. */
    static final int MAX_MESSAGE_BYTES = 2 << 20;

    private static final short INVALID_TEXT = 1007;
    private static final short MESSAGE_TOO_BIG = 1009;
    private static final short TRY_AGAIN_LATER = 1013;

    /** Time for a client to read why it is being closed. */
    private static final long CLOSING_MILLIS = 500;

    /** Vert.x answers every ping, whether or not the client reads the answers. */
    private static final int MAX_UNREAD_PONGS = 1024;

    private static final int MAX_WAITING_BYTES = 64 << 10;
    private static final int BYTES_PER_MESSAGE = 64;

    /** This much is part of what a connection costs anyway. */
    private static final int UNRESERVED_BYTES = 1 << 10;

    @SuppressWarnings("ArrayRecordComponent") // It is handed over, never compared.
    record Message(byte[] bytes, boolean isText) {}

    private final ServerWebSocket webSocket;
    private final Channel socket;
    private final Context eventLoop;
    private final MemoryAccount.Reservation room;
    private final Runnable onMessage;
    private final Deque<Message> waiting = new ArrayDeque<>();

    /** Added to on the socket's thread, which an embedder's context may not be. */
    private final AtomicLong undecodedBytes = new AtomicLong();

    private @Nullable Buffer fragments;
    private boolean isText;
    private long waitingBytes;
    private long reserved;
    private int unreadPongs;
    private volatile boolean refusing;
    private boolean reading = true;

    SocketInbox(
            ServerWebSocket webSocket,
            Channel socket,
            Context eventLoop,
            MemoryAccount.Holder memory,
            Runnable onMessage) {
        this.webSocket = webSocket;
        this.socket = socket;
        this.eventLoop = eventLoop;
        this.room = memory.charge(0);
        this.onMessage = onMessage;
    }

    void start() {
        socket.pipeline().addFirst(new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext context, Object read) {
                if (refusing) {
                    ReferenceCountUtil.release(read);
                    return;
                } else if (read instanceof ByteBuf bytes) {
                    undecodedBytes.addAndGet(bytes.readableBytes());
                }
                context.fireChannelRead(read);
                if (undecodedBytes.get() > UNRESERVED_BYTES) {
                    eventLoop.runOnContext(_ -> account());
                }
            }
        });
        webSocket.frameHandler(this::receive);
        webSocket.exceptionHandler(_ -> refuse(MESSAGE_TOO_BIG, "a frame is too large or malformed"));
    }

    private void receive(WebSocketFrame frame) {
        undecodedBytes.set(0);
        if (frame.isPing()) {
            unreadPongs = socket.isWritable() ? 0 : unreadPongs + 1;
            if (unreadPongs > MAX_UNREAD_PONGS) {
                refusing = true;
                Sockets.abort(socket);
            }
        }
        if (refusing || !(frame.isText() || frame.isBinary() || frame.isContinuation())) {
            return;
        }
        isText = frame.isContinuation() ? isText : frame.isText();
        Buffer message = fragments == null ? frame.binaryData() : fragments.appendBuffer(frame.binaryData());
        fragments = frame.isFinal() ? null : fragments == null ? message.copy() : message;
        if (message.length() > MAX_MESSAGE_BYTES) {
            refuse(MESSAGE_TOO_BIG, "a frame is too large or malformed");
        } else if (frame.isFinal()) {
            waiting.add(new Message(message.getBytes(), isText));
            waitingBytes += message.length() + BYTES_PER_MESSAGE;
            onMessage.run();
        }
        account();
    }

    /** The next message, if there is one. Whoever takes it answers for its memory. */
    @Nullable
    Message take() {
        Message next = waiting.poll();
        waitingBytes -= next == null ? 0 : next.bytes().length + BYTES_PER_MESSAGE;
        account();
        return next;
    }

    private void account() {
        long held = undecodedBytes.get() + waitingBytes + (fragments == null ? 0 : fragments.length());
        long wanted = held <= UNRESERVED_BYTES ? 0 : held;
        if (wanted < reserved) {
            room.resize(wanted);
        } else if (wanted > reserved && (refusing || !room.tryGrow(wanted - reserved))) {
            refuse(TRY_AGAIN_LATER, "the server has no room for this message now");
            return;
        }
        reserved = wanted;
        boolean hasRoom = waitingBytes < MAX_WAITING_BYTES;
        if (hasRoom != reading && !refusing) {
            reading = hasRoom;
            socket.config().setAutoRead(hasRoom);
        }
    }

    /** For the message last taken. Those after it are not served. */
    void refuseInvalidText() {
        waiting.clear();
        waitingBytes = 0;
        refuse(INVALID_TEXT, "a text frame is not valid UTF-8");
    }

    /** Takes nothing more. A client that has not been answered for a message must not take it for sent. */
    private void refuse(short code, String reason) {
        if (!refusing) {
            refusing = true;
            fragments = null;

            // What still comes is thrown away unread. Closing now would make the client miss the reason.
            socket.config().setAutoRead(true);
            webSocket.close(code, reason);
            eventLoop.owner().setTimer(CLOSING_MILLIS, _ -> Sockets.abort(socket));
        }
    }

    /** For when the socket has closed and its last message has been taken. */
    void close() {
        room.close();
    }
}

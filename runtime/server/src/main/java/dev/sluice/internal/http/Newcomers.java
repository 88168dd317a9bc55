package dev.sluice.internal.http;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;

/**
 * Lets one event loop's new connections in a few at a turn, so that thousands who come at once do not hold up those who
 * are there already. It sets no rate: with nothing else to do, the turns follow each other at once.
 */
final class Newcomers {
    private static final int PER_TURN = 4;

    private final Deque<Channel> waiting = new ArrayDeque<>();
    private int thisTurn;

    void add(Channel socket) {
        if (thisTurn++ == 0) {
            endTurnSoon(socket.eventLoop());
        } else if (thisTurn > PER_TURN || !waiting.isEmpty()) {
            socket.config().setAutoRead(false);
            waiting.add(socket);
        }
    }

    /** Scheduled and not executed, so that the loop reads its sockets first. */
    private void endTurnSoon(EventLoop loop) {
        var _ = loop.schedule(
                () -> {
                    for (thisTurn = 0; thisTurn < PER_TURN && !waiting.isEmpty(); thisTurn++) {
                        waiting.remove().config().setAutoRead(true);
                    }
                    if (thisTurn > 0) {
                        endTurnSoon(loop);
                    }
                },
                0,
                TimeUnit.NANOSECONDS);
    }
}

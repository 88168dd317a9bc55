package dev.sluice.internal.outbound;

import dev.sluice.internal.manifest.AllowList;
import io.netty.handler.codec.http.HttpResponse;
import java.io.IOException;

/** Takes one request to its host, if the guard allows, and has the reply read. */
interface HopSender {
    @FunctionalInterface
    interface ReplyReader<T> {
        T read(HttpResponse head, ReplyStream body) throws IOException, InterruptedException;
    }

    <T> T send(Hop hop, AllowList allowed, ReplyReader<T> reader) throws IOException, InterruptedException;
}

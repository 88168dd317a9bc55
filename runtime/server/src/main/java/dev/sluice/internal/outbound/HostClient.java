package dev.sluice.internal.outbound;

import dev.sluice.internal.manifest.AllowList;
import io.netty.handler.codec.http.HttpResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLSocketFactory;

/**
 * Takes one request to its host, over a connection that is new or known to be sound. Any thread may call it.
 *
 * <p>A name is resolved once for each request, and the connection is to an address that the guard has just passed, so a
 * name that changes its answer gains nothing.
 */
final class HostClient implements HopSender, AutoCloseable {
    /** No connection was made, so nothing was sent. */
    static final class Unreached extends IOException {
        private static final long serialVersionUID = 1L;

        Unreached(Throwable cause) {
            super(cause);
        }
    }

    /** The connection ended before any of a reply had come. */
    private static final class HungUp extends IOException {
        private static final long serialVersionUID = 1L;

        HungUp(Throwable cause) {
            super(cause);
        }
    }

    private final LookUps lookUps;
    private final Supplier<SSLSocketFactory> tls;
    private final IdleConnections idle = new IdleConnections();

    HostClient(LookUps lookUps, Supplier<SSLSocketFactory> tls) {
        this.lookUps = lookUps;
        this.tls = tls;
    }

    @Override
    public <T> T send(Hop hop, AllowList allowed, ReplyReader<T> reader) throws IOException, InterruptedException {
        HttpUrl url = hop.url();
        List<InetAddress> addresses = Guard.permitted(url, lookUps.addressesOf(url.host()), allowed);
        HostConnection kept = idle.take(url.origin(), addresses);
        if (kept != null) {
            try {
                return exchange(kept, hop, reader);
            } catch (HungUp e) {
                // The host's close may have crossed the request. Or it may have acted on it, so only a read is
                // repeated.
                if (!hop.onlyReads()) {
                    throw e;
                }
            }
        }
        return exchange(connect(url, addresses.iterator()), hop, reader);
    }

    private HostConnection connect(HttpUrl url, Iterator<InetAddress> addresses)
            throws Unreached, InterruptedException {
        while (true) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            try {
                return HostConnection.open(url, addresses.next(), tls);
            } catch (IOException e) {
                if (!addresses.hasNext()) {
                    throw new Unreached(e);
                }
            }
        }
    }

    /** The connection is closed unless everything about the exchange was in order. */
    private <T> T exchange(HostConnection connection, Hop hop, ReplyReader<T> reader)
            throws IOException, InterruptedException {
        String origin = hop.url().origin();
        boolean kept = false;
        try {
            ReplyStream reply = connection.nextReply(hop);
            HttpResponse head;
            try {
                head = connection.ask(hop, reply);
            } catch (IOException e) {
                throw reply.hasBegun() ? e : new HungUp(e);
            }
            T result = reader.read(head, reply);
            if (reply.sawSurplus()) {
                idle.suspect(origin);
            } else if (reply.endedCleanly() && connection.isReusable()) {
                idle.offer(origin, connection, head.headers().get("keep-alive"));
                kept = true;
            }
            return result;
        } catch (UncheckedIOException e) {
            throw new IOException(e);
        } finally {
            if (!kept) {
                connection.close();
            }
        }
    }

    @Override
    public void close() {
        idle.close();
        lookUps.close();
    }
}

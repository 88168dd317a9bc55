package dev.sluice.internal.kafka;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;

/**
 * Looks at what listens at a cluster's addresses, before the client does. The client reports every failure to connect as a
 * timeout. It also takes the first four bytes of a TLS or HTTP server's reply for a length, and allocates that: hundreds of
 * megabytes at each attempt.
 */
final class KafkaGreeting {
    /** ApiVersions, version 0, with no client id. Brokers answer it before they ask for credentials. */
    private static final byte[] REQUEST = HexFormat.of().parseHex("0000000a" + "0012" + "0000" + "00000001" + "ffff");

    private static final int LONGEST_REPLY = 1 << 20;
    private static final int TLS_ALERT = 0x1503;
    private static final int TIMEOUT_MILLIS = 3000;

    private KafkaGreeting() {}

    /**
     * Returns if some broker listens, and nothing else does. It can be interrupted on a virtual thread.
     *
     * @throws KafkaErrors.NotYet with the reason
     */
    static void check(KafkaAddress address) {
        List<String> failures = new ArrayList<>();
        for (KafkaAddress.Broker broker : address.brokers()) {
            try (Socket socket = new Socket()) {
                socket.connect(new InetSocketAddress(broker.host(), broker.port()), TIMEOUT_MILLIS);
                if (!address.secure()) {
                    greet(broker, socket);
                }
            } catch (UnknownHostException e) {
                failures.add(broker + ": the host is not known");
            } catch (IOException e) {
                failures.add(broker + ": " + Objects.requireNonNullElse(e.getMessage(), "it closed the connection"));
            }
        }
        if (failures.size() == address.brokers().size()) {
            throw new KafkaErrors.NotYet("cannot reach " + String.join(", or ", failures));
        }
    }

    /** Whether a broker answers without TLS, which is why it would not answer with it. */
    static boolean answersInTheClear(KafkaAddress.Broker broker) {
        try (Socket socket = new Socket()) {
            socket.connect(new InetSocketAddress(broker.host(), broker.port()), TIMEOUT_MILLIS);
            greet(broker, socket);
            return true;
        } catch (IOException | KafkaErrors.NotYet e) {
            return false;
        }
    }

    private static void greet(KafkaAddress.Broker broker, Socket socket) throws IOException {
        socket.setSoTimeout(TIMEOUT_MILLIS);
        socket.getOutputStream().write(REQUEST);
        int length = new DataInputStream(socket.getInputStream()).readInt();
        if (length >>> 16 == TLS_ALERT) {
            throw new KafkaErrors.NotYet(broker + " expects TLS, so the url must begin with " + KafkaAddress.SECURE);
        }
        if (length < 0 || length > LONGEST_REPLY) {
            throw new KafkaErrors.NotYet(broker + " is not a Kafka broker");
        }
    }
}

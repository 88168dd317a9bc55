package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;

/**
 * As much of an MQTT 5 client as load needs, for one thread, at QoS 1. It is far cheaper than a library, so a rate is the
 * broker's and not its own, and it shares no code with what is being measured.
 */
final class MqttPeer implements AutoCloseable {
    private static final int CONNECT = 0x10;
    private static final int CONNACK = 0x20;
    private static final int PUBLISH = 0x32;
    private static final int PUBACK = 0x40;
    private static final int SUBSCRIBE = 0x82;
    private static final int SUBACK = 0x90;
    private static final int PINGREQ = 0xC0;
    private static final int PINGRESP = 0xD0;

    /** What Mosquitto allows a publisher unless it is told otherwise. */
    private static final int IN_FLIGHT = 20;

    private final Socket socket;
    private final Input input;
    private final DataInputStream in;
    private final OutputStream out;
    private int lastId;
    private int inFlight;

    private static final class Input extends BufferedInputStream {
        Input(Socket socket) throws IOException {
            super(socket.getInputStream(), 1 << 16);
        }

        boolean isDrained() {
            return pos == count;
        }
    }

    /** With a {@code clientId} its session lasts, and without one it does not. */
    MqttPeer(MosquittoServer broker, String clientId) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), broker.port());
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(60_000);
        input = new Input(socket);
        in = new DataInputStream(input);
        out = new BufferedOutputStream(socket.getOutputStream(), 1 << 16);
        byte[] flagsAndKeepAlive = {5, (byte) (clientId.isEmpty() ? 2 : 0), 0, 0};
        // A session expiry of about 18 hours or none, and 16,384 messages in flight, as a source has.
        byte[] properties = {8, 0x11, 0, (byte) (clientId.isEmpty() ? 0 : 1), 0, 0, 0x21, 0x40, 0};
        write(CONNECT, text("MQTT"), flagsAndKeepAlive, properties, text(clientId));
        if (read(CONNACK).get(1) != 0) {
            throw new IOException("The broker refused the connection");
        }
    }

    /** Returns once the broker has subscribed it. The session must have nothing queued. */
    MqttPeer subscribe(String filter) throws IOException {
        write(SUBSCRIBE, nextId(), text(filter), new byte[] {1});
        read(SUBACK);
        return this;
    }

    void publish(String topic, String payload) throws IOException {
        send(PUBLISH, topic, payload);
    }

    void publishRetained(String topic, String payload) throws IOException {
        send(PUBLISH | 1, topic, payload);
    }

    private void send(int typeAndFlags, String topic, String payload) throws IOException {
        if (inFlight == IN_FLIGHT) {
            do {
                readAcknowledgement();
            } while (!input.isDrained());
        }
        write(typeAndFlags, text(topic), nextId(), payload.getBytes(UTF_8));
        inFlight++;
    }

    /** Returns once all is acknowledged, and the broker has since begun another turn of its loop. */
    void settle() throws IOException {
        while (inFlight > 0) {
            readAcknowledgement();
        }
        write(PINGREQ);
        read(PINGRESP);
    }

    /** Publishes, with nothing else in flight, and gives whether anybody had subscribed. */
    boolean isTaken(String topic, String payload) throws IOException {
        publish(topic, payload);
        return readAcknowledgement() == 0;
    }

    private int readAcknowledgement() throws IOException {
        ByteBuffer answer = read(PUBACK);
        int reason = answer.remaining() > 2 ? answer.get(2) : 0;
        if (reason < 0) {
            throw new IOException("The broker refused a message");
        }
        inFlight--;
        return reason;
    }

    /** The next message's payload. */
    String receive() throws IOException {
        ByteBuffer packet = read(PUBLISH);
        int id = 2 + packet.getShort(0);
        write(PUBACK, new byte[] {packet.get(id), packet.get(id + 1)});
        packet.position(id + 2);
        int properties = 0;
        for (int shift = 0, digit = -1; digit < 0; shift += 7) {
            digit = packet.get();
            properties |= (digit & 0x7F) << shift;
        }
        int start = packet.position() + properties;
        return new String(packet.array(), packet.arrayOffset() + start, packet.limit() - start, UTF_8);
    }

    /** With an empty list of properties after it. */
    private byte[] nextId() {
        lastId = lastId % 65_535 + 1;
        return new byte[] {(byte) (lastId >> 8), (byte) lastId, 0};
    }

    private static byte[] text(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return ByteBuffer.allocate(2 + bytes.length)
                .putShort((short) bytes.length)
                .put(bytes)
                .array();
    }

    private void write(int type, byte[]... parts) throws IOException {
        int rest = 0;
        for (byte[] part : parts) {
            rest += part.length;
        }
        ByteArrayOutputStream packet = new ByteArrayOutputStream(rest + 5);
        packet.write(type);
        for (; rest > 0x7F; rest >>= 7) {
            packet.write(rest | 0x80);
        }
        packet.write(rest);
        for (byte[] part : parts) {
            packet.writeBytes(part);
        }
        packet.writeTo(out);
    }

    private ByteBuffer read(int type) throws IOException {
        if (input.isDrained()) {
            out.flush();
        }
        int first = in.readUnsignedByte();
        if (first >> 4 != type >> 4) {
            throw new IOException("Expected a packet of type " + (type >> 4) + ", and not " + (first >> 4));
        }
        int length = 0;
        for (int shift = 0, digit = -1; digit < 0; shift += 7) {
            digit = in.readByte();
            length |= (digit & 0x7F) << shift;
        }
        byte[] body = new byte[length];
        in.readFully(body);
        return ByteBuffer.wrap(body);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}

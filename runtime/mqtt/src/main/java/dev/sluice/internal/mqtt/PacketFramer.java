package dev.sluice.internal.mqtt;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.CorruptedFrameException;
import java.util.List;

/**
 * Divides a broker's bytes into packets for Netty's decoder, and mends the three kinds that the client cannot take.
 *
 * <p>A message may have 256 MiB. The decoder would hold it all or fail, and the broker would send it again after each
 * failure, for ever. Declaring a maximum is no better, as the broker then drops the message and tells nobody. So a large
 * one is cut short here. What is left is still too large to publish, and becomes a dead letter.
 *
 * <p>A 3.1.1 broker refuses version 5 with a reply in its own form, which is given the form of version 5. And Mosquitto
 * refuses a large message with a reason that an acknowledgement may not have, which is changed to one that it may.
 */
final class PacketFramer extends ByteToMessageDecoder {
    /** Twice the largest message. */
    static final int MAX_BODY = 2 << 20;

    /** The type, and up to four bytes of length. */
    static final int MAX_HEAD = 5;

    private static final int CONNACK = 2;
    private static final int PUBLISH = 3;
    private static final int PUBACK = 4;
    private static final byte PACKET_TOO_LARGE = (byte) 0x95;
    private static final byte PAYLOAD_FORMAT_INVALID = (byte) 0x99;

    private final boolean isVersion5;
    private int toSkip;
    private boolean heard;

    PacketFramer(boolean isVersion5) {
        this.isVersion5 = isVersion5;
    }

    /** Whether any bytes have come since the last call. */
    boolean takeHeard() {
        boolean result = heard;
        heard = false;
        return result;
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        heard = true;
        if (toSkip > 0) {
            int skipped = Math.min(toSkip, in.readableBytes());
            in.skipBytes(skipped);
            toSkip -= skipped;
            return;
        }
        int start = in.readerIndex();
        int first = in.readUnsignedByte();
        int length = readLength(in);
        if (length < 0 || in.readableBytes() < Math.min(length, MAX_BODY)) {
            in.readerIndex(start);
            return;
        }
        int type = first >> 4;
        if (length > MAX_BODY) {
            if (type != PUBLISH) {
                throw new CorruptedFrameException("the broker sent a packet of " + length + " bytes");
            }
            out.add(cutShort(context.alloc().buffer(MAX_HEAD + MAX_BODY), first, in));
            toSkip = length - MAX_BODY;
        } else if (isVersion5 && type == CONNACK && length == 2) {
            out.add(context.alloc()
                    .buffer()
                    .writeByte(first)
                    .writeByte(3)
                    .writeBytes(in, 2)
                    .writeByte(0));
        } else {
            if (type == PUBACK && length > 2 && in.getByte(in.readerIndex() + 2) == PACKET_TOO_LARGE) {
                in.setByte(in.readerIndex() + 2, PAYLOAD_FORMAT_INVALID);
            }
            out.add(in.retainedSlice(start, in.skipBytes(length).readerIndex() - start));
        }
    }

    private ByteBuf cutShort(ByteBuf packet, int first, ByteBuf in) {
        packet.writeByte(first);
        for (int rest = MAX_BODY; rest > 0; rest >>= 7) {
            packet.writeByte(rest > 0x7F ? (rest & 0x7F) | 0x80 : rest);
        }
        int topic = packet.writerIndex();
        packet.writeBytes(in, MAX_BODY);
        if (isVersion5) {
            boolean hasId = (first & 0b110) != 0;
            int properties = topic + 2 + packet.getUnsignedShort(topic) + (hasId ? 2 : 0);
            // Properties that are themselves too large are left as the start of the payload.
            if (readLength(packet.slice(properties, 4)) > MAX_BODY / 4) {
                packet.setByte(properties, 0);
            }
        }
        return packet;
    }

    /** Gives -1 if it has not all arrived. */
    private static int readLength(ByteBuf in) {
        int length = 0;
        for (int shift = 0; shift < 28; shift += 7) {
            if (!in.isReadable()) {
                return -1;
            }
            byte digit = in.readByte();
            length |= (digit & 0x7F) << shift;
            if (digit >= 0) {
                return length;
            }
        }
        throw new CorruptedFrameException("the answer is not MQTT");
    }
}

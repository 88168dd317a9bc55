package dev.sluice.internal.text;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** The unread start of a UTF-8 stream: bytes can be looked at ahead of time, and the window knows its line and column. */
final class ByteWindow {
    static final int END = -1;

    private final InputStream source;
    private byte[] bytes = new byte[64 * 1024];
    private int start;
    private int end;
    private boolean sourceEnded;
    private long line = 1;
    private long column = 1;

    ByteWindow(InputStream source) {
        this.source = source;
    }

    /** The byte {@code offset} places ahead, or {@link #END}. */
    int peek(int offset) throws IOException {
        return start + offset < end || fill(offset) ? bytes[start + offset] & 0xFF : END;
    }

    /** The next {@code length} bytes, all of which have been peeked at. */
    byte[] copy(int length) {
        return Arrays.copyOfRange(bytes, start, start + length);
    }

    /** Moves past {@code length} bytes, all of which have been peeked at. */
    void skip(int length) {
        int stop = start + length;
        boolean endsLine = length > 0 && bytes[stop - 1] == '\n';
        for (int i = start; i < stop; i++) {
            if (bytes[i] == '\n') {
                line++;
                column = 1;
            } else if (!endsLine && (bytes[i] & 0xC0) != 0x80) {
                column++;
            }
        }
        start = stop;
    }

    /** How far it is to the end of the line, or 0 if that has not been read yet. It never waits for input. */
    int bufferedLine() {
        int lineEnd = ByteSearch.find(bytes, start, end, '\n');
        return lineEnd < end ? lineEnd - start : 0;
    }

    /** Moves past a line of the length that {@link #bufferedLine} gave, and its end. */
    void skipLine(int length) {
        start += length + 1;
        line++;
        column = 1;
    }

    long line() {
        return line;
    }

    long column() {
        return column;
    }

    private boolean fill(int offset) throws IOException {
        while (start + offset >= end && !sourceEnded) {
            if (end == bytes.length) {
                byte[] target = start < bytes.length / 2 ? new byte[bytes.length * 2] : bytes;
                System.arraycopy(bytes, start, target, 0, end - start);
                bytes = target;
                end -= start;
                start = 0;
            }
            int count = source.read(bytes, end, bytes.length - end);
            sourceEnded = count < 0;
            end += Math.max(count, 0);
        }
        return start + offset < end;
    }
}

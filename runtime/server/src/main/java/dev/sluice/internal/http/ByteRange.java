package dev.sluice.internal.http;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The part of a file that a {@code Range} header asks for, up to but not including {@code end}. */
record ByteRange(int start, int end) {
    private static final Pattern ONE_RANGE = Pattern.compile("(?i)bytes=(\\d{0,18})-(\\d{0,18})");

    /** Null if the whole file is to be sent, which RFC 9110 allows for several ranges and for a faulty one. */
    static @Nullable ByteRange parse(@Nullable String header, int size) {
        Matcher range = ONE_RANGE.matcher(header == null ? "" : header);
        if (!range.matches() || size == 0) {
            return null;
        }
        String first = range.group(1);
        String last = range.group(2);
        if (first.isEmpty()) {
            return last.isEmpty() ? null : new ByteRange((int) Math.max(0, size - Long.parseLong(last)), size);
        }
        long start = Long.parseLong(first);
        long end = last.isEmpty() ? Long.MAX_VALUE : Long.parseLong(last) + 1;
        return end <= start ? null : new ByteRange((int) Math.min(start, size), (int) Math.min(end, size));
    }

    int length() {
        return end - start;
    }

    boolean isEmpty() {
        return start == end;
    }
}

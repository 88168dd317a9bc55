package dev.sluice.internal.source;

import dev.sluice.internal.source.SourceMap.Segment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Moves compiled code back to the lines it was written on. Then {@code error.stack} is right inside the script too, and
 * so are the breakpoints of a debugger that reads no source maps.
 *
 * <p>Only white space between tokens changes. The compiler writes every semicolon, so any line break may go; one is added
 * only where there was one, or where it cannot be taken for the end of a statement.
 */
final class LineAlignment {
    private static final String MAY_END_A_LINE = "([{,;=?:&|.>+";
    private static final int MAX_INDENT = 80;

    private final String code;
    private final BitSet literal;
    private final StringBuilder out = new StringBuilder();
    private int copied;
    private int line;
    private int lineStart;

    private LineAlignment(String code, BitSet literal) {
        this.code = code;
        this.literal = literal;
    }

    /** {@code literal} has the offsets that are inside strings and templates. */
    static TypeScript.Compiled align(String code, BitSet literal, List<Segment> segments, String sourceName) {
        LineAlignment alignment = new LineAlignment(code, literal);
        List<Segment> moved = alignment.move(segments);
        return new TypeScript.Compiled(
                alignment.out.toString(),
                SourceMap.of(List.of(sourceName), moved).toJson(name -> name, null));
    }

    private List<Segment> move(List<Segment> segments) {
        List<Integer> lineStarts = new ArrayList<>(List.of(0));
        for (int at = code.indexOf('\n'); at >= 0; at = code.indexOf('\n', at + 1)) {
            lineStarts.add(at + 1);
        }
        BitSet inOrder = longestRunInOrder(segments);
        List<Segment> moved = new ArrayList<>();
        for (int i = 0; i < segments.size(); i++) {
            Segment segment = segments.get(i);
            int offset = Math.min(lineStarts.get(segment.line()) + segment.column(), code.length());
            copyUpTo(offset);
            if (inOrder.get(i) && segment.sourceLine() > line && mayBreakAt(offset)) {
                out.repeat('\n', segment.sourceLine() - line);
                line = segment.sourceLine();
                lineStart = out.length();
                out.repeat(' ', Math.min(segment.sourceColumn(), MAX_INDENT));
            }
            moved.add(new Segment(line, out.length() - lineStart, 0, segment.sourceLine(), segment.sourceColumn()));
        }
        copyUpTo(code.length());
        return moved;
    }

    /** The compiler moves some things, such as the fields of parameter properties. Those must not drag the rest along. */
    private static BitSet longestRunInOrder(List<Segment> segments) {
        int[] lastOfLength = new int[segments.size() + 1];
        int[] previous = new int[segments.size()];
        lastOfLength[0] = -1;
        int longest = 0;
        for (int i = 0; i < segments.size(); i++) {
            int length = 0;
            for (int most = longest; length < most; ) {
                int middle = (length + most + 1) >>> 1;
                if (segments.get(lastOfLength[middle]).sourceLine()
                        <= segments.get(i).sourceLine()) {
                    length = middle;
                } else {
                    most = middle - 1;
                }
            }
            previous[i] = lastOfLength[length];
            lastOfLength[length + 1] = i;
            longest = Math.max(longest, length + 1);
        }
        BitSet run = new BitSet();
        for (int i = lastOfLength[longest]; i >= 0; i = previous[i]) {
            run.set(i);
        }
        return run;
    }

    private void copyUpTo(int end) {
        for (; copied < end; copied++) {
            char c = code.charAt(copied);
            if (c == '\n' && literal.get(copied)) {
                out.append(c);
                line++;
                lineStart = out.length();
            } else if (literal.get(copied) || (c != '\n' && !(c == ' ' && isIndentation(copied)))) {
                out.append(c);
            } else if (c == '\n') {
                out.append(' ');
            }
        }
    }

    private boolean isIndentation(int offset) {
        return lastBefore(offset) == '\n';
    }

    private boolean mayBreakAt(int offset) {
        char last = lastBefore(offset);
        // The body of an if or a loop.
        boolean startsStatement = offset < code.length()
                && Character.isJavaIdentifierStart(code.charAt(offset))
                && (last == ')' || code.startsWith(" else ", offset - " else ".length()));
        return !literal.get(offset) && (last == '\n' || startsStatement || MAY_END_A_LINE.indexOf(last) >= 0);
    }

    /** The last character that is not a space. */
    private char lastBefore(int offset) {
        int at = offset - 1;
        while (at >= 0 && code.charAt(at) == ' ') {
            at--;
        }
        return at < 0 ? '\n' : code.charAt(at);
    }
}

package dev.sluice.internal.text;

import static dev.sluice.internal.text.ByteWindow.END;

import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON Lines, pretty-printed documents and concatenated documents, in any mixture, holding one at a time.
 *
 * <p>Brackets and quotes give a document's extent, and {@link Json#parse} then judges it. A truncated line
 * costs only itself, although it reads like the start of a longer document: a line that is not indented, and comes where
 * the document could not go on with it, gives that away. The insides of a broken pretty-printed document are skipped
 * with it, and never mistaken for documents.
 */
public final class JsonDocuments {
    /** A document, or the reason why the text at some place is not one. */
    public sealed interface Item {}

    public record Document(Json json, long line) implements Item {}

    public record Fault(String problem, long line, long column) implements Item {}

    private enum Place {
        TOP_LEVEL,
        ARRAY_START,
        AFTER_ITEM
    }

    private final ByteWindow window;
    private final int maxBytes;
    private final boolean splitArrays;
    private Place place = Place.TOP_LEVEL;
    private boolean unreadable;

    /** With {@code splitArrays}, the items of an outermost array are the documents. */
    public JsonDocuments(InputStream utf8, int maxBytes, boolean splitArrays) {
        this.window = new ByteWindow(utf8);
        this.maxBytes = maxBytes;
        this.splitArrays = splitArrays;
    }

    /** The next document or fault, or null at the end. */
    public @Nullable Item next() throws IOException {
        try {
            return unreadable ? null : place == Place.TOP_LEVEL ? nextAtTopLevel() : nextInArray();
        } catch (EncodingException e) {
            unreadable = true;
            return faultHere(e.getMessage() + " on or after this line, so the rest was not read");
        }
    }

    private @Nullable Item nextAtTopLevel() throws IOException {
        int first = skipBlanks();
        if (first == END) {
            return null;
        }
        if (first == '[' && splitArrays) {
            window.skip(1);
            place = Place.ARRAY_START;
            return nextInArray();
        }
        if (window.column() == 1 && wholeLine() instanceof Document document) {
            return document;
        }
        int length = extent();
        Item item = judge(length <= maxBytes ? withTrailingJunk(length) : length);
        if (item instanceof Document) {
            window.skip(length);
            return item;
        }
        int block = prettyPrintedBlock();
        if (block > 0) {
            // With all of it in view, a missing comma is named as such, and not as an early end.
            item = judge(block);
            window.skip(block);
        } else {
            skipLines(length > maxBytes || spansLines(length));
        }
        return item;
    }

    /** Takes the line if it is one object and nothing else, as most are. Then its extent need not be worked out. */
    private @Nullable Item wholeLine() throws IOException {
        int length = window.bufferedLine();
        Item item = length > 0 && window.peek(length - 1) == '}' ? judge(length) : null;
        if (item instanceof Document) {
            window.skipLine(length);
        }
        return item;
    }

    private @Nullable Item nextInArray() throws IOException {
        int next = skipBlanks();
        if (next == ']') {
            window.skip(1);
            place = Place.TOP_LEVEL;
            return nextAtTopLevel();
        }
        if (place == Place.AFTER_ITEM) {
            if (next != ',') {
                return abandonArray(faultHere(next == END ? "the array is never closed" : "expected ',' or ']'"));
            }
            Fault trailingComma = faultHere("JSON does not allow a trailing comma");
            window.skip(1);
            if (skipBlanks() == ']') {
                return trailingComma;
            }
        }
        int length = extent();
        Item item = judge(length);
        if (length > maxBytes || window.peek(length) == END) {
            return item instanceof Fault fault ? abandonArray(fault) : advance(item, length);
        }
        return advance(item, length);
    }

    private Item advance(Item item, int length) {
        window.skip(length);
        place = Place.AFTER_ITEM;
        return item;
    }

    private Fault abandonArray(Fault fault) throws IOException {
        place = Place.TOP_LEVEL;
        boolean hasRest = window.peek(0) != END;
        skipLines(true);
        return hasRest
                ? new Fault(fault.problem() + "; the rest of the array was skipped", fault.line(), fault.column())
                : fault;
    }

    private Item judge(int length) {
        if (length > maxBytes) {
            return faultHere("the document is larger than " + Quantities.formatBytes(maxBytes));
        }
        try {
            return new Document(Json.parse(window.copy(length)), window.line());
        } catch (JsonSyntaxException e) {
            long column = e.line() == 1 ? window.column() + e.column() - 1 : e.column();
            return new Fault(e.problem(), window.line() + e.line() - 1, column);
        }
    }

    /** The length of the value at the front, as far as brackets and quotes tell; over the limit if it is too long. */
    private int extent() throws IOException {
        int depth = 0;
        int lastToken = END;
        int firstUnindentedLine = END;
        for (int at = 0; at <= maxBytes; at++) {
            int b = window.peek(at);
            if (b == '"') {
                at = closingQuote(at);
                if (window.peek(at) != '"') {
                    return brokenAt(Math.max(at, 1), firstUnindentedLine);
                } else if (depth == 0) {
                    return at + 1;
                }
            } else if (b == '{' || b == '[') {
                depth++;
            } else if (b == '}' || b == ']') {
                if (--depth <= 0) {
                    return depth == 0 ? at + 1 : Math.max(at, 1);
                }
            } else if (b == END) {
                return brokenAt(at, firstUnindentedLine);
            } else if (depth == 0 && at > 0 && (isBlank(b) || b == ',')) {
                return at;
            } else if (b == '\n' && canBeginDocument(window.peek(at + 1))) {
                if (lastToken != ',' && lastToken != ':' && lastToken != '[' && lastToken != '{') {
                    return brokenAt(at, firstUnindentedLine);
                }
                firstUnindentedLine = firstUnindentedLine == END ? at : firstUnindentedLine;
            }
            lastToken = isBlank(b) ? lastToken : b;
        }
        return brokenAt(maxBytes + 1, END);
    }

    /** A document that never closes is blamed on its own lines, not on the whole ones that it ran into. */
    private int brokenAt(int offset, int firstUnindentedLine) throws IOException {
        int length = firstUnindentedLine == END ? offset : firstUnindentedLine;
        while (length > 1 && length <= maxBytes && isBlank(window.peek(length - 1))) {
            length--;
        }
        return length;
    }

    /** Where the string that opens at {@code quote} closes, or where its line, the input or the size limit ends. */
    private int closingQuote(int quote) throws IOException {
        int at = quote + 1;
        for (int b = window.peek(at); b != '"' && b != '\n' && b != END && at <= maxBytes; b = window.peek(at)) {
            at += b == '\\' && window.peek(at + 1) >= ' ' ? 2 : 1;
        }
        return at;
    }

    /** Takes in a word that follows on the same line and is no document, so that "12 apples" is a fault and not 12. */
    private int withTrailingJunk(int length) throws IOException {
        int at = length;
        while (at < maxBytes && (window.peek(at) == ' ' || window.peek(at) == '\t')) {
            at++;
        }
        int next = window.peek(at);
        if (next == END || isBlank(next) || "{[\"-0123456789".indexOf(next) >= 0) {
            return length;
        }
        if (isWordAt(at, "true") || isWordAt(at, "false") || isWordAt(at, "null")) {
            return length;
        }
        while (at < maxBytes && window.peek(at) != END && !isBlank(window.peek(at))) {
            at++;
        }
        return Math.max(at, length);
    }

    private boolean isWordAt(int offset, String word) throws IOException {
        for (int i = 0; i < word.length(); i++) {
            if (window.peek(offset + i) != word.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    /**
     * The length of a document whose brackets stand alone on its first and last lines, or 0 if the text is not one.
     * Nothing in between is a document of its own, however it is indented.
     */
    private int prettyPrintedBlock() throws IOException {
        int close = window.peek(0) == '{' ? '}' : window.peek(0) == '[' ? ']' : END;
        if (close == END || !endsLine(1)) {
            return 0;
        }
        for (int at = 1; at < maxBytes && window.peek(at) != END; at++) {
            if (window.peek(at - 1) == '\n' && window.peek(at) == close && endsLine(at + 1)) {
                return at + 1;
            } else if (window.peek(at - 1) == '\n'
                    && window.peek(at) == window.peek(0)
                    && endsLine(at + 1)
                    && close == '}') {
                return 0;
            }
        }
        return 0;
    }

    private boolean spansLines(int length) throws IOException {
        for (int at = 0; at < length; at++) {
            if (window.peek(at) == '\n') {
                return true;
            }
        }
        return false;
    }

    private boolean endsLine(int offset) throws IOException {
        return window.peek(offset) == '\n' || window.peek(offset) == '\r' || window.peek(offset) == END;
    }

    /** Skips the rest of the line and, if the document may go on below, the lines that look like part of it. */
    private void skipLines(boolean mayGoOn) throws IOException {
        for (int b = window.peek(0); b != END; b = window.peek(0)) {
            window.skip(1);
            if (b == '\n' && (!mayGoOn || canBeginDocument(window.peek(0)))) {
                return;
            }
        }
    }

    private int skipBlanks() throws IOException {
        while (true) {
            if (isBlank(window.peek(0))) {
                window.skip(1);
            } else if (window.peek(0) == 0xEF && window.peek(1) == 0xBB && window.peek(2) == 0xBF) {
                window.skip(3); // Files joined with cat bring their byte-order marks along.
            } else {
                return window.peek(0);
            }
        }
    }

    private Fault faultHere(String problem) {
        return new Fault(problem, window.line(), window.column());
    }

    private static boolean canBeginDocument(int firstOfLine) {
        return firstOfLine > ' '
                && firstOfLine != '}'
                && firstOfLine != ']'
                && firstOfLine != ','
                && firstOfLine != ':';
    }

    private static boolean isBlank(int b) {
        return b == ' ' || b == '\n' || b == '\r' || b == '\t';
    }
}

package dev.sluice.internal.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.json.JsonOutput;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.stream.Stream;

/** Hides the secrets that it has been told of, in text that is meant for people. Any thread may use it. */
public final class Mask {
    public static final String HIDDEN = "***";

    /** Anything shorter turns up in ordinary text, where hiding it would spoil the log and give the secret away. */
    private static final int MIN_LENGTH = 4;

    /** Room for every stored secret and for values that were replaced, which a function may still hold. */
    private static final int MAX_SECRETS = 4 * Vault.MAX_STORED;

    /** A text that was cut to this length or more may end in the first part of a secret. */
    private static final int SHORTEST_CUT = 1000;

    /** Guarded by this. The one that was read longest ago comes first. */
    private final SequencedMap<String, List<String>> spellingsBySecret = new LinkedHashMap<>(16, 0.75f, true);

    private volatile List<String> spellings = List.of();

    public synchronized void add(String secret) {
        if (secret.strip().length() < MIN_LENGTH || spellingsBySecret.get(secret) != null) {
            return;
        }
        spellingsBySecret.put(secret, spellingsOf(secret));
        if (spellingsBySecret.size() > MAX_SECRETS) {
            spellingsBySecret.pollFirstEntry();
        }
        spellings = spellingsBySecret.values().stream().flatMap(List::stream).toList();
    }

    /** As it is, and as it looks in a logged object, in a URL and in Base64. */
    private static List<String> spellingsOf(String secret) {
        String bare = secret.strip();
        String quoted = JsonOutput.value(out -> out.writeString(bare)).toString();
        String form = URLEncoder.encode(bare, UTF_8);
        String component = form.replace("+", "%20")
                .replace("%21", "!")
                .replace("%27", "'")
                .replace("%28", "(")
                .replace("%29", ")")
                .replace("%7E", "~");
        String base64 = Base64.getEncoder().withoutPadding().encodeToString(secret.getBytes(UTF_8));
        return Stream.of(bare, quoted.substring(1, quoted.length() - 1), form, component, base64)
                .distinct()
                .toList();
    }

    public String hide(String text) {
        List<String> known = spellings;
        if (known.isEmpty()) {
            return text;
        }
        // All are marked before any is replaced, so that secrets which overlap leave nothing of each other.
        BitSet hidden = new BitSet();
        for (String spelling : known) {
            for (int at = text.indexOf(spelling); at >= 0; at = text.indexOf(spelling, at + 1)) {
                hidden.set(at, at + spelling.length());
            }
            if (text.length() >= SHORTEST_CUT) {
                markCutOff(text, spelling, hidden);
            }
        }
        StringBuilder shown = new StringBuilder();
        int from = 0;
        for (int at = hidden.nextSetBit(0); at >= 0; at = hidden.nextSetBit(from)) {
            shown.append(text, from, at).append(HIDDEN);
            from = hidden.nextClearBit(at);
        }
        return from == 0 ? text : shown.append(text, from, text.length()).toString();
    }

    private static void markCutOff(String text, String spelling, BitSet hidden) {
        int end = text.endsWith("…") ? text.length() - 1 : text.length();
        for (int at = Math.max(0, end - spelling.length()); at <= end - MIN_LENGTH; at++) {
            if (text.regionMatches(at, spelling, 0, end - at)) {
                hidden.set(at, end);
                return;
            }
        }
    }
}

package dev.sluice.internal.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.access.KeySet;
import dev.sluice.internal.url.Percent;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The credentials that open the whole server, and how to take them out of what a client has sent. A client chooses the
 * text, so looking through it takes no longer for a guess that is nearly right.
 */
public final class ServerCredentials {
    public static final ServerCredentials NONE = new ServerCredentials(List.of());

    /** Anything shorter turns up in ordinary text, so it is recognised only where a credential belongs. */
    private static final int MIN_SOUGHT_LENGTH = 8;

    private final List<String> all;
    private final List<Sought> sought;

    public ServerCredentials(List<String> credentials) {
        all = List.copyOf(credentials);
        sought = distinctive().stream()
                .flatMap(credential -> Stream.of(
                        credential, Base64.getEncoder().withoutPadding().encodeToString(credential.getBytes(UTF_8))))
                .map(Sought::new)
                .toList();
    }

    /** Those that are long enough to be hidden wherever they appear. */
    public List<String> distinctive() {
        return all.stream().filter(each -> each.length() >= MIN_SOUGHT_LENGTH).toList();
    }

    /** Whether a value that was given as a credential is one of these. */
    public boolean include(String presented) {
        return all.stream().anyMatch(each -> KeySet.same(presented, each));
    }

    /** The text without them, whether they are as they are, in Base64, or percent-encoded in any part, once or twice. */
    public String hide(String text) {
        if (sought.isEmpty() || text.length() < MIN_SOUGHT_LENGTH) {
            return text;
        }
        String once = decoded(text);
        String twice = decoded(once);
        String shown = text;
        for (Sought each : sought) {
            if (each.isIn(text)
                    || (once.length() < text.length() && each.isIn(once))
                    || (twice.length() < once.length() && each.isIn(twice))) {
                shown = each.spellings.matcher(shown).replaceAll(Mask.HIDDEN);
            }
        }
        return shown;
    }

    private static String decoded(String text) {
        return text.indexOf('%') < 0 ? text : Percent.decode(text);
    }

    /** Found by a rolling hash with a random base, which gives nothing away until all of it matches. */
    private static final class Sought {
        private final long base = new SecureRandom().nextLong() | 1;
        private final int length;
        private final long hash;
        private final long weightOfFirst;
        private final Pattern spellings;

        Sought(String secret) {
            length = secret.length();
            hash = secret.chars().asLongStream().reduce(0, (sum, c) -> sum * base + plain((char) c));
            weightOfFirst = secret.chars().asLongStream().reduce(1, (power, _) -> power * base);
            spellings = Pattern.compile(
                    secret.codePoints().mapToObj(Sought::spellingsOf).collect(Collectors.joining()));
        }

        boolean isIn(String text) {
            if (text.length() < length) {
                return false;
            }
            long window = 0;
            for (int i = 0; i < text.length(); i++) {
                window = window * base + plain(text.charAt(i));
                window -= i < length ? 0 : weightOfFirst * plain(text.charAt(i - length));
                if (window == hash) {
                    return true;
                }
            }
            return false;
        }

        /** A query string may turn either of a plus and a space into the other. */
        private static char plain(char c) {
            return c == '+' ? ' ' : c;
        }

        private static String spellingsOf(int codePoint) {
            if (codePoint == '+' || codePoint == ' ') {
                return "(?:[+ ]|%(?:25)?2[0bB])";
            }
            String character = Character.toString(codePoint);
            String escaped = HexFormat.of().withPrefix("%(?:25)?").formatHex(character.getBytes(UTF_8));
            return "(?:(?i:" + escaped + ")|" + Pattern.quote(character) + ")";
        }
    }
}

package dev.sluice.internal.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.networknt.schema.ExecutionContext;
import com.networknt.schema.format.Format;
import java.util.Arrays;
import java.util.regex.Pattern;

/**
 * The formats {@code email} and {@code idn-email}: a mailbox of RFC 5321, to which RFC 6531 adds all characters beyond
 * ASCII. The validator's own also asks for a top-level domain from a list of its own.
 *
 * @param ipv4 the validator's format of that name
 * @param ipv6 the same
 */
record MailboxFormat(boolean international, Format ipv4, Format ipv6) implements Format {
    private static final int MAX_LOCAL_BYTES = 64;
    private static final int MAX_DOMAIN_LENGTH = 255;
    private static final Pattern ATOM = Pattern.compile("[\\w!#$%&'*+/=?^`{|}~\\P{ASCII}-]++");
    private static final Pattern QUOTED = Pattern.compile("\"(?:[ !#-\\[\\]-~\\P{ASCII}]|\\\\[ -~])*+\"");
    private static final Pattern LABEL =
            Pattern.compile("(?!-)[\\p{L}\\p{M}\\p{Nd}\\u200C\\u200D\\u00B7\\u30FB-]{1,63}(?<!-)");

    @Override
    public String getName() {
        return international ? "idn-email" : "email";
    }

    @Override
    public String getMessageKey() {
        return "format." + getName();
    }

    @Override
    public boolean matches(ExecutionContext context, String text) {
        int at = text.lastIndexOf('@');
        return at > 0
                && (international || text.chars().allMatch(c -> c < 128))
                && isLocalPart(text.substring(0, at))
                && isDomain(context, text.substring(at + 1));
    }

    private static boolean isLocalPart(String text) {
        return text.getBytes(UTF_8).length <= MAX_LOCAL_BYTES
                && (QUOTED.matcher(text).matches() || isDotted(text, ATOM));
    }

    private boolean isDomain(ExecutionContext context, String text) {
        if (text.length() > MAX_DOMAIN_LENGTH) {
            return false;
        } else if (!text.startsWith("[") || !text.endsWith("]")) {
            return isDotted(text, LABEL);
        }
        String address = text.substring(1, text.length() - 1);
        return address.regionMatches(true, 0, "IPv6:", 0, 5)
                ? ipv6.matches(context, address.substring(5))
                : ipv4.matches(context, address);
    }

    private static boolean isDotted(String text, Pattern part) {
        return Arrays.stream(text.split("\\.", -1)).allMatch(part.asMatchPredicate());
    }
}

package dev.sluice.internal.url;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hosts as the WHATWG standard reads and writes them. */
public final class WebHosts {
    private static final Pattern FORBIDDEN = Pattern.compile("[\\x00 #/:<>?@\\[\\\\\\]^|]");
    private static final Pattern IPV4_PART = Pattern.compile("0x0*+([\\da-f]{0,8})|0++([0-7]{0,11})|([1-9]\\d{0,9})");

    private WebHosts() {}

    /** Null if it is not a host. {@code special} is for the web's own schemes, whose hosts are domains or addresses. */
    public static @Nullable String parse(String text, boolean special) {
        if (text.startsWith("[")) {
            return text.endsWith("]") ? ipv6(text.substring(1, text.length() - 1)) : null;
        } else if (!special) {
            return FORBIDDEN.matcher(text).find() ? null : Percent.encode(text, "");
        }
        String decoded = Percent.decode(text);
        String domain = decoded.chars().allMatch(c -> c < 128)
                ? decoded.toLowerCase(Locale.ROOT)
                : InternationalNames.toAscii(decoded);
        if (domain == null
                || FORBIDDEN.matcher(domain).find()
                || domain.chars().anyMatch(c -> c == '%' || Character.isISOControl(c))) {
            return null;
        }
        String[] labels = domain.replaceFirst("\\.$", "").split("\\.", -1);
        return labels[labels.length - 1].matches("\\d++|0x[\\da-f]*+") ? ipv4(labels) : domain;
    }

    /** Up to four numbers, in decimal, octal or hexadecimal, of which the last fills the bytes that remain. */
    private static @Nullable String ipv4(String[] parts) {
        long address = 0;
        for (int i = 0; i < parts.length; i++) {
            Matcher part = IPV4_PART.matcher(parts[i]);
            if (i > 3 || !part.matches()) {
                return null;
            }
            long number = part.group(1) != null
                    ? Long.parseLong("0" + part.group(1), 16)
                    : part.group(2) != null ? Long.parseLong("0" + part.group(2), 8) : Long.parseLong(part.group(3));
            int bits = i == parts.length - 1 ? 8 * (4 - i) : 8;
            if (number >> bits != 0) {
                return null;
            }
            address = (address << bits) | number;
        }
        return "%d.%d.%d.%d".formatted(address >> 24, (address >> 16) & 255, (address >> 8) & 255, address & 255);
    }

    private static @Nullable String ipv6(String text) {
        String hex = text.toLowerCase(Locale.ROOT);
        if (hex.length() > 45) {
            return null;
        } else if (hex.contains(".")) {
            String[] bytes = hex.substring(hex.lastIndexOf(':') + 1).split("\\.", -1);
            if (!String.join(".", bytes).equals(ipv4(bytes))) {
                return null;
            }
            hex = hex.substring(0, hex.lastIndexOf(':') + 1)
                    + "%02x%02x:%02x%02x"
                            .formatted(Stream.of(bytes).map(Integer::valueOf).toArray());
        }
        List<List<String>> halves = Stream.of(hex.split("::", -1))
                .map(half -> half.isEmpty() ? List.<String>of() : List.of(half.split(":", -1)))
                .toList();
        int missing = 8 - halves.stream().mapToInt(List::size).sum();
        if (halves.size() > 2 || (halves.size() == 2 ? missing < 1 : missing != 0)) {
            return null;
        }
        List<String> groups = new ArrayList<>(halves.getFirst());
        groups.addAll(Collections.nCopies(missing, "0"));
        groups.addAll(halves.size() == 2 ? halves.getLast() : List.of());
        if (!groups.stream().allMatch(group -> group.matches("[\\da-f]{1,4}"))) {
            return null;
        }
        String full = groups.stream()
                .map(group -> Integer.toHexString(Integer.parseInt(group, 16)))
                .collect(Collectors.joining(":"));
        // The longest run of two or more zeros is left out.
        for (int zeros = 8; zeros > 1; zeros--) {
            String shorter = full.replaceFirst("(^|:)0(:0){" + (zeros - 1) + "}(:|$)", "::");
            if (!shorter.equals(full)) {
                return "[" + shorter + "]";
            }
        }
        return "[" + full + "]";
    }
}

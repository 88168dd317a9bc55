package dev.sluice.internal.url;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The one URL parser. It divides a URL and resolves references as the WHATWG standard does, which {@code java.net.URI}
 * does not. Nothing is escaped yet, and the host and the port are as they were written: what is allowed in those is up
 * to the reader. A part that is null is absent.
 *
 * @param userInfo what comes before the host's {@code @}, or nothing
 * @param port what comes after the host's colon, or nothing
 */
public record UrlParts(
        String scheme,
        String userInfo,
        @Nullable String host,
        String port,
        String path,
        @Nullable String query,
        @Nullable String fragment) {
    static final Map<String, String> DEFAULT_PORTS =
            Map.of("http", "80", "https", "443", "ws", "80", "wss", "443", "ftp", "21", "file", "");

    private static final Pattern PARTS =
            Pattern.compile("(?s)(?:([A-Za-z][A-Za-z\\d+.-]*+):)?([^?#]*+)(?:\\?([^#]*+))?(?:#(.*+))?");
    private static final Pattern HOST_AND_PORT = Pattern.compile("(?s)(\\[[^]]*+]|[^:]*+)(?::(.*+))?");
    private static final Pattern DRIVE = Pattern.compile("/[A-Za-z][:|](?:/|\\z)");

    /** Null if the text is not a URL. */
    static @Nullable UrlParts parse(String text, @Nullable UrlParts base) {
        return parse(text, base, true);
    }

    /**
     * The same, without the repairs by which text pasted into a URL could lead somewhere else: only two plain slashes bring
     * in a host, and {@code %2e} is not a dot.
     */
    public static @Nullable UrlParts parseLiterally(String text, @Nullable UrlParts base) {
        return parse(text, base, false);
    }

    private static @Nullable UrlParts parse(String text, @Nullable UrlParts base, boolean repair) {
        Matcher parts = PARTS.matcher(text);
        if (!parts.matches()) {
            return null;
        }
        String given = parts.group(1) == null ? null : parts.group(1).toLowerCase(Locale.ROOT);
        String scheme = given != null ? given : base == null ? null : base.scheme;
        if (scheme == null) {
            return null;
        }
        boolean special = DEFAULT_PORTS.containsKey(scheme);
        String rest = special ? parts.group(2).replace('\\', '/') : parts.group(2);
        String query = parts.group(3);
        String fragment = parts.group(4);
        if (!repair) {
            return parts.group(2).startsWith("//")
                    ? withAuthority(scheme, rest.substring(2), query, fragment, false)
                    : given == null && base != null ? base.resolve(rest, query, fragment, false) : null;
        } else if (scheme.equals("file")) {
            return file(rest, query, fragment, base != null && base.scheme.equals("file") ? base : null);
        } else if (base != null
                && !rest.startsWith("//")
                && (given == null || (special && given.equals(base.scheme)))) {
            return base.resolve(rest, query, fragment, true);
        } else if (special) {
            return withAuthority(scheme, rest.replaceFirst("^/++", ""), query, fragment, true);
        } else if (rest.startsWith("//")) {
            return withAuthority(scheme, rest.substring(2), query, fragment, true);
        }
        return new UrlParts(
                scheme, "", null, "", rest.startsWith("/") ? withoutDotSegments(rest, true) : rest, query, fragment);
    }

    /** A file has no user and no port, and a Windows drive letter is a root that no relative path leaves. */
    private static UrlParts file(
            String rest, @Nullable String query, @Nullable String fragment, @Nullable UrlParts base) {
        String host = base == null ? "" : base.host;
        String path = rest.startsWith("/") ? rest : "/" + rest;
        if (rest.startsWith("//")) {
            int slash = rest.indexOf('/', 2) < 0 ? rest.length() : rest.indexOf('/', 2);
            boolean hasHost = !startsWithDrive(rest.substring(1));
            host = hasHost ? rest.substring(2, slash) : "";
            path = hasHost ? "/" + rest.substring(Math.min(slash + 1, rest.length())) : rest.substring(1);
        } else if (base != null && rest.isEmpty()) {
            return new UrlParts("file", "", host, "", base.path, query == null ? base.query : query, fragment);
        } else if (base != null && !startsWithDrive(path)) {
            int drive = startsWithDrive(base.path) ? "/C:".length() : 0;
            path = base.path.substring(0, rest.startsWith("/") ? drive : Math.max(drive, base.path.lastIndexOf('/')))
                    + path;
        }
        return new UrlParts("file", "", host, "", withoutDotSegments(path, true, true), query, fragment);
    }

    private static boolean startsWithDrive(String path) {
        return DRIVE.matcher(path).lookingAt();
    }

    /** Whether the scheme is one of the web's own. */
    boolean isSpecial() {
        return DEFAULT_PORTS.containsKey(scheme);
    }

    /** Whether the path has no segments, as in {@code mailto:a@example.com}. */
    boolean isOpaque() {
        return host == null && !path.startsWith("/");
    }

    private @Nullable UrlParts resolve(
            String relative, @Nullable String newQuery, @Nullable String newFragment, boolean repair) {
        if (isOpaque() && (!relative.isEmpty() || newQuery != null || newFragment == null)) {
            return null;
        } else if (relative.isEmpty()) {
            return new UrlParts(scheme, userInfo, host, port, path, newQuery == null ? query : newQuery, newFragment);
        }
        String whole = relative.startsWith("/")
                ? relative
                : path.substring(0, Math.max(0, path.lastIndexOf('/'))) + "/" + relative;
        return new UrlParts(scheme, userInfo, host, port, withoutDotSegments(whole, repair), newQuery, newFragment);
    }

    private static @Nullable UrlParts withAuthority(
            String scheme, String text, @Nullable String query, @Nullable String fragment, boolean repair) {
        int slash = text.indexOf('/') < 0 ? text.length() : text.indexOf('/');
        int at = text.lastIndexOf('@', slash);
        Matcher place = HOST_AND_PORT.matcher(text.substring(at + 1, slash));
        if (!place.matches() || (place.group(1).isEmpty() && slash > 0)) {
            return null;
        }
        return new UrlParts(
                scheme,
                text.substring(0, Math.max(at, 0)),
                place.group(1),
                Objects.requireNonNullElse(place.group(2), ""),
                slash < text.length()
                        ? withoutDotSegments(text.substring(slash), repair)
                        : DEFAULT_PORTS.containsKey(scheme) ? "/" : "",
                query,
                fragment);
    }

    private static String withoutDotSegments(String absolutePath, boolean repair) {
        return withoutDotSegments(absolutePath, repair, false);
    }

    private static String withoutDotSegments(String absolutePath, boolean repair, boolean isFile) {
        Deque<String> kept = new ArrayDeque<>();
        String[] segments = absolutePath.substring(1).split("/", -1);
        for (int i = 0; i < segments.length; i++) {
            String dots = repair ? segments[i].replace("%2e", ".").replace("%2E", ".") : segments[i];
            if (dots.equals("..") && !(isFile && kept.size() == 1 && startsWithDrive("/" + kept.getFirst()))) {
                kept.pollLast();
            }
            if (!dots.equals(".") && !dots.equals("..")) {
                boolean isDrive = isFile && kept.isEmpty() && startsWithDrive("/" + segments[i]);
                kept.add(isDrive ? segments[i].replace('|', ':') : segments[i]);
            } else if (i == segments.length - 1) {
                kept.add("");
            }
        }
        return "/" + String.join("/", kept);
    }

    /** The port's number, or that of the scheme if none is written. Empty if neither gives one from 0 to 65535. */
    public OptionalInt portNumber() {
        String digits = (port.isEmpty() ? DEFAULT_PORTS.getOrDefault(scheme, "") : port).replaceFirst("^0+(?=.)", "");
        return digits.matches("\\d{1,5}") && Integer.parseInt(digits) <= 65_535
                ? OptionalInt.of(Integer.parseInt(digits))
                : OptionalInt.empty();
    }
}

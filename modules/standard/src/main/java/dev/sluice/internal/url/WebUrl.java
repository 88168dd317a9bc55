package dev.sluice.internal.url;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A URL as the WHATWG standard reads it, which {@code java.net.URI} does not. A part that is null is absent. */
public record WebUrl(
        String scheme,
        String username,
        String password,
        @Nullable String host,
        String port,
        String path,
        @Nullable String query,
        @Nullable String fragment) {
    private static final Map<String, String> DEFAULT_PORTS =
            Map.of("http", "80", "https", "443", "ws", "80", "wss", "443", "ftp", "21", "file", "");
    private static final Pattern PARTS =
            Pattern.compile("(?s)(?:([A-Za-z][A-Za-z\\d+.-]*+):)?([^?#]*+)(?:\\?([^#]*+))?(?:#(.*+))?");
    private static final Pattern AUTHORITY = Pattern.compile("(?s)(\\[[^]]*+]|[^:]*+)(?::0*(\\d{0,5}))?");

    private static final String UNSAFE_IN_FRAGMENT = " \"<>`";
    private static final String UNSAFE_IN_QUERY = " \"#<>";
    private static final String UNSAFE_IN_PATH = UNSAFE_IN_QUERY + "?`{}";
    private static final String UNSAFE_IN_USER = UNSAFE_IN_PATH + "/:;=@[\\]^|";

    /** Null if the text is not a URL. */
    public static @Nullable WebUrl parse(String text, @Nullable WebUrl base) {
        Matcher parts = PARTS.matcher(text.trim().replaceAll("[\t\n\r]", ""));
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
        String query = parts.group(3) == null
                ? null
                : Percent.encode(parts.group(3), special ? UNSAFE_IN_QUERY + "'" : UNSAFE_IN_QUERY);
        String fragment = parts.group(4) == null ? null : Percent.encode(parts.group(4), UNSAFE_IN_FRAGMENT);
        if (base != null && !rest.startsWith("//") && (given == null || (special && given.equals(base.scheme)))) {
            return base.resolve(rest, query, fragment);
        } else if (special && !scheme.equals("file")) {
            return withAuthority(scheme, rest.replaceFirst("^/++", ""), query, fragment);
        } else if (rest.startsWith("//")) {
            return withAuthority(scheme, rest.substring(2), query, fragment);
        }
        String path =
                rest.startsWith("/") ? normalized(rest) : special ? normalized("/" + rest) : Percent.encode(rest, "");
        return new WebUrl(scheme, "", "", special ? "" : null, "", path, query, fragment);
    }

    private @Nullable WebUrl resolve(String relative, @Nullable String newQuery, @Nullable String newFragment) {
        boolean isOpaque = host == null && !path.startsWith("/");
        if (isOpaque && (!relative.isEmpty() || newQuery != null || newFragment == null)) {
            return null;
        } else if (relative.isEmpty()) {
            return new WebUrl(
                    scheme, username, password, host, port, path, newQuery == null ? query : newQuery, newFragment);
        }
        String whole = relative.startsWith("/")
                ? relative
                : path.substring(0, Math.max(0, path.lastIndexOf('/'))) + "/" + relative;
        return new WebUrl(scheme, username, password, host, port, normalized(whole), newQuery, newFragment);
    }

    private static @Nullable WebUrl withAuthority(
            String scheme, String text, @Nullable String query, @Nullable String fragment) {
        boolean special = DEFAULT_PORTS.containsKey(scheme);
        int slash = text.indexOf('/') < 0 ? text.length() : text.indexOf('/');
        int at = text.lastIndexOf('@', slash);
        String[] user = text.substring(0, Math.max(at, 0)).split(":", 2);
        Matcher authority = AUTHORITY.matcher(text.substring(at + 1, slash));
        String host = authority.matches() ? WebHosts.parse(authority.group(1), special) : null;
        if (host == null || (host.isEmpty() && (slash > 0 || (special && !scheme.equals("file"))))) {
            return null;
        }
        String port = authority.group(2) == null
                ? ""
                : authority.group(2).isEmpty() && authority.group().endsWith("0") ? "0" : authority.group(2);
        if (!port.isEmpty() && Integer.parseInt(port) > 65_535) {
            return null;
        }
        return new WebUrl(
                scheme,
                Percent.encode(user[0], UNSAFE_IN_USER),
                user.length > 1 ? Percent.encode(user[1], UNSAFE_IN_USER) : "",
                scheme.equals("file") && host.equals("localhost") ? "" : host,
                port.equals(DEFAULT_PORTS.get(scheme)) ? "" : port,
                slash < text.length() ? normalized(text.substring(slash)) : special ? "/" : "",
                query,
                fragment);
    }

    private static String normalized(String absolutePath) {
        Deque<String> kept = new ArrayDeque<>();
        String[] segments = absolutePath.substring(1).split("/", -1);
        for (int i = 0; i < segments.length; i++) {
            String dots = segments[i].replace("%2e", ".").replace("%2E", ".");
            if (dots.equals("..")) {
                kept.pollLast();
            }
            if (!dots.equals(".") && !dots.equals("..")) {
                kept.add(Percent.encode(segments[i], UNSAFE_IN_PATH));
            } else if (i == segments.length - 1) {
                kept.add("");
            }
        }
        return "/" + String.join("/", kept);
    }
}

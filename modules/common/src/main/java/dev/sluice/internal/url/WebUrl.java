package dev.sluice.internal.url;

import org.jspecify.annotations.Nullable;

/** A URL, checked and escaped as the WHATWG standard says. A part that is null is absent. */
public record WebUrl(
        String scheme,
        String username,
        String password,
        @Nullable String host,
        String port,
        String path,
        @Nullable String query,
        @Nullable String fragment) {
    private static final String UNSAFE_IN_FRAGMENT = " \"<>`";
    private static final String UNSAFE_IN_QUERY = " \"#<>";
    private static final String UNSAFE_IN_PATH = UNSAFE_IN_QUERY + "?^`{}";
    private static final String UNSAFE_IN_USER = UNSAFE_IN_PATH + "/:;=@[\\]|";

    /** Null if the text is not a URL, or if a base is given that is not one. */
    public static @Nullable WebUrl parse(String text, @Nullable String base) {
        UrlParts against = base == null ? null : split(base, null);
        if (base != null && (against == null || of(against) == null)) {
            return null;
        }
        UrlParts parts = split(text, against);
        return parts == null ? null : of(parts);
    }

    private static @Nullable UrlParts split(String text, @Nullable UrlParts base) {
        return UrlParts.parse(text.trim().replaceAll("[\t\n\r]", ""), base);
    }

    private static @Nullable WebUrl of(UrlParts parts) {
        boolean isFile = parts.scheme().equals("file");
        String host = parts.host() == null ? null : WebHosts.parse(parts.host(), parts.isSpecial());
        if (parts.host() != null && (host == null || (host.isEmpty() && parts.isSpecial() && !isFile))) {
            return null;
        } else if (!parts.port().isEmpty() && parts.portNumber().isEmpty()) {
            return null;
        }
        String port = parts.port().isEmpty()
                ? ""
                : Integer.toString(parts.portNumber().orElseThrow());
        String[] user = parts.userInfo().split(":", 2);
        return new WebUrl(
                parts.scheme(),
                Percent.encode(user[0], UNSAFE_IN_USER),
                user.length > 1 ? Percent.encode(user[1], UNSAFE_IN_USER) : "",
                isFile && "localhost".equals(host) ? "" : host,
                port.equals(UrlParts.DEFAULT_PORTS.get(parts.scheme())) ? "" : port,
                parts.isOpaque() ? opaque(parts.path()) : Percent.encode(parts.path(), UNSAFE_IN_PATH),
                parts.query() == null
                        ? null
                        : Percent.encode(parts.query(), parts.isSpecial() ? UNSAFE_IN_QUERY + "'" : UNSAFE_IN_QUERY),
                parts.fragment() == null ? null : Percent.encode(parts.fragment(), UNSAFE_IN_FRAGMENT));
    }

    /** A space at its end is escaped, or it would be lost with the query or fragment that follows it. */
    private static String opaque(String path) {
        String escaped = Percent.encode(path, "");
        return escaped.endsWith(" ") ? escaped.substring(0, escaped.length() - 1) + "%20" : escaped;
    }
}

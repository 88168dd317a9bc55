package dev.sluice.internal.names;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.ServiceLoader;

/** Finds, among the services on the class path, the one that takes an address. */
public final class Schemes {
    /** A service that is chosen by the scheme of an address. */
    public interface Handler {
        /** How its addresses begin, such as {@code redis://}. */
        List<String> prefixes();
    }

    /** No handler takes the address. */
    public static final class Unknown extends IllegalArgumentException {
        private static final long serialVersionUID = 1L;

        Unknown(String message) {
            super(message);
        }
    }

    private Schemes() {}

    /**
     * Finds the handler. The error never quotes the address, which may hold a password.
     *
     * @throws Unknown with words that can follow the setting's name
     */
    public static <H extends Handler> H find(Class<H> service, String address) {
        List<String> known = new ArrayList<>();
        for (H handler : ServiceLoader.load(service, service.getClassLoader())) {
            if (handler.prefixes().stream().anyMatch(address::startsWith)) {
                return handler;
            }
            known.addAll(handler.prefixes());
        }
        // Servers are what an address is most often meant to name.
        known.sort(Comparator.comparing((String prefix) -> !prefix.endsWith("//"))
                .thenComparingInt(String::length)
                .thenComparing(prefix -> prefix));
        String last = known.isEmpty() ? "a known scheme" : known.removeLast();
        throw new Unknown("must begin with " + (known.isEmpty() ? "" : String.join(", ", known) + " or ") + last);
    }
}

package dev.sluice.api.port;

import dev.sluice.api.Json;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Gives clients access. Both calls fail on a server that has no secret key. */
public interface Grants {
    /** What can be allowed. The last three are kept in tokens for clients to read, and allow nothing in Sluice. */
    enum Permission {
        READ(1),
        WRITE(2),
        MANAGE(4),
        DELETE(8),
        GET(32),
        UPDATE(64),
        JOIN(128);

        private final int bit;

        Permission(int bit) {
            this.bit = bit;
        }

        public int bit() {
            return bit;
        }

        public boolean isIn(int bits) {
            return (bits & bit) != 0;
        }

        /** Its name in lower case. */
        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Permissions, as the sums of their bits, by what they apply to. */
    record Scope(Map<String, Integer> channels, Map<String, Integer> groups, Map<String, Integer> users) {}

    /**
     * What a token allows.
     *
     * @param patterns keyed by regular expressions, which must match a whole name
     * @param user the only user id that it may be used with
     */
    record Terms(long ttlMinutes, Scope names, Scope patterns, Optional<String> user, Optional<Json> meta) {}

    CompletableFuture<String> issueToken(Terms terms);

    /**
     * Sets what each auth key may do with each name, for {@code ttlMinutes} or, given 0, for good. No auth keys stands
     * for everyone. A name may be a wildcard.
     */
    CompletableFuture<Void> grant(List<String> authKeys, Scope names, long ttlMinutes);
}

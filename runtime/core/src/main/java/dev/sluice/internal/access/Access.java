package dev.sluice.internal.access;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Grants;
import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.store.Table;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Tells callers by their credentials, and gives and takes away access. */
public final class Access implements Grants {
    public static final String TABLE = "access";

    private static final long MAX_TOKEN_MINUTES = 30 * 24 * 60;
    private static final long MAX_GRANT_MINUTES = 365 * 24 * 60;
    private static final int MAX_GRANTS_AT_ONCE = 10_000;
    private static final long SIGNATURE_SECONDS = 60;

    private final KeySet keys;
    private final Predicate<String> isAdminToken;
    private final InstantSource clock;
    private final Lease.Registry leases = new Lease.Registry();
    private final GrantTable grants;
    private final @Nullable Tokens tokens;
    private final Caller trusted;

    /** Blocks until the table has been read. */
    public Access(KeySet keys, Predicate<String> isAdminToken, Table table, InstantSource clock) {
        this.keys = keys;
        this.isAdminToken = isAdminToken;
        this.clock = clock;
        this.grants = new GrantTable(table, leases::noteLoss);
        this.tokens = keys.secret() == null ? null : new Tokens(keys);
        this.trusted = new Caller(_ -> Rights.FOR_GOOD, clock, leases);
    }

    /** For code in the same process, which may do everything. */
    public Caller trusted() {
        return trusted;
    }

    public KeySet keys() {
        return keys;
    }

    /**
     * Who presents {@code credential}, which is empty if they gave none.
     *
     * @throws Denied for a token that has expired or been revoked
     */
    public Caller identify(String credential) {
        if (keys.equals(KeySet.UNSET) || isAdminToken.test(credential) || KeySet.same(credential, keys.secret())) {
            return trusted;
        } else if (tokens == null) {
            return KeySet.same(credential, keys.publish()) ? trusted : caller(new PublicKeyRights(keys, credential));
        }
        Optional<Token> token = tokens.read(credential);
        if (token.isEmpty()) {
            return caller(new GrantedRights(grants, credential));
        }
        TokenRights rights = new TokenRights(token.get(), grants, clock);
        rights.lapse().ifPresent(denied -> {
            throw denied;
        });
        return caller(rights);
    }

    /** For a caller that has shown the keys already, which is all that a server with no secret key asks. */
    public Caller identifyKeyHolder(String credential) {
        return tokens == null ? trusted : identify(credential);
    }

    /**
     * A caller that signed {@code request} with the secret key at about this time.
     *
     * @throws Denied if it did not
     */
    public Caller identifySigner(byte[] request, String signature, long timestampSeconds) {
        requireSecret();
        String expected = "v2." + Base64.getUrlEncoder().withoutPadding().encodeToString(keys.sign(request));
        if (!KeySet.same(signature, expected)) {
            throw new Denied(false, "the request is not signed with this server's secret key");
        } else if (Math.abs(clock.instant().getEpochSecond() - timestampSeconds) > SIGNATURE_SECONDS) {
            throw new Denied(false, "the timestamp is more than " + SIGNATURE_SECONDS + " s from the server's clock");
        }
        return trusted;
    }

    @Override
    public CompletableFuture<String> issueToken(Terms terms) {
        Tokens writer = requireSecret();
        if (terms.ttlMinutes() < 1 || terms.ttlMinutes() > MAX_TOKEN_MINUTES) {
            throw new ModuleException("a token's ttl must be from 1 to " + MAX_TOKEN_MINUTES + " minutes (30 days)");
        } else if (size(terms.names()) + size(terms.patterns()) == 0) {
            throw new ModuleException("a token must name a resource or a pattern");
        }
        return CompletableFuture.completedFuture(
                writer.write(terms, clock.instant().getEpochSecond()));
    }

    /** Once it completes, the token opens nothing on this node and its subscriptions get nothing more. */
    public CompletableFuture<Void> revoke(String text) {
        Token token =
                requireSecret().read(text).orElseThrow(() -> new ModuleException("that is not a token of this server"));
        return grants.revoke(token.id(), token.expiresAt());
    }

    @Override
    public CompletableFuture<Void> grant(List<String> authKeys, Scope names, long ttlMinutes) {
        requireSecret();
        if (ttlMinutes < 0 || ttlMinutes > MAX_GRANT_MINUTES) {
            throw new ModuleException("ttl must be up to " + MAX_GRANT_MINUTES + " minutes, or 0 for no expiry");
        } else if (!names.users().isEmpty()) {
            throw new ModuleException("grants on uuids are not supported: Sluice has no App Context");
        } else if (authKeys.contains("")) {
            throw new ModuleException("an auth key may not be empty");
        } else if ((long) Math.max(1, authKeys.size()) * size(names) > MAX_GRANTS_AT_ONCE) {
            throw new ModuleException("one call grants up to " + MAX_GRANTS_AT_ONCE + " pairs of a key and a name");
        }
        for (Need.Kind kind : Need.Kind.values()) {
            if (kind.in(names).keySet().stream().anyMatch(name -> name.length() > ChannelName.MAX_LENGTH)) {
                throw new ModuleException("a name may have up to " + ChannelName.MAX_LENGTH + " characters");
            }
        }
        long until = ttlMinutes == 0 ? Rights.FOR_GOOD : clock.millis() + ttlMinutes * 60_000;
        List<CompletableFuture<Void>> writes = new ArrayList<>();
        for (String authKey : authKeys.isEmpty() ? List.of(GrantedRights.EVERYONE) : authKeys) {
            for (Need.Kind kind : Need.Kind.values()) {
                for (Map.Entry<String, Integer> name : kind.in(names).entrySet()) {
                    GrantTable.Line line = new GrantTable.Line(name.getValue(), until);
                    writes.add(grants.setGrant(GrantedRights.holder(authKey), kind, name.getKey(), line));
                }
            }
        }
        return CompletableFuture.allOf(writes.toArray(CompletableFuture<?>[]::new));
    }

    /** Ends the subscriptions whose grants have expired, and forgets those grants. Call it about once a second. */
    public void sweep() {
        leases.endLapsed();
        grants.sweep(clock.millis());
    }

    private Caller caller(Rights rights) {
        return new Caller(rights, clock, leases);
    }

    private Tokens requireSecret() {
        if (tokens == null) {
            throw new ModuleException("tokens and grants need a server that has a secret key; set SLUICE_SECRET_KEY");
        }
        return tokens;
    }

    private static int size(Scope scope) {
        return scope.channels().size() + scope.groups().size() + scope.users().size();
    }
}

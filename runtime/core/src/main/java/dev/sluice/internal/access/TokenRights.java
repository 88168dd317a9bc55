package dev.sluice.internal.access;

import java.time.InstantSource;
import java.util.Optional;

/** What a token says, for as long as it lasts. */
record TokenRights(Token token, GrantTable grants, InstantSource clock) implements Rights {
    @Override
    public long until(Need need) {
        return !grants.isRevoked(token.id()) && token.allows(need) ? token.expiresAt() : 0;
    }

    @Override
    public Denied refusal(Need need) {
        return lapse().orElseGet(() -> new Denied(true, "this token does not allow " + need));
    }

    @Override
    public Optional<String> user() {
        return token.terms().user();
    }

    /** Why the token is no good for anything, if it is not. */
    Optional<Denied> lapse() {
        if (token.expiresAt() <= clock.millis()) {
            return Optional.of(new Denied(false, "the token has expired"));
        }
        return grants.isRevoked(token.id())
                ? Optional.of(new Denied(false, "the token was revoked"))
                : Optional.empty();
    }
}

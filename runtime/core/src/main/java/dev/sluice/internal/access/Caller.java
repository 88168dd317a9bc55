package dev.sluice.internal.access;

import dev.sluice.api.port.Grants.Permission;
import dev.sluice.internal.names.ChannelSet;
import java.time.InstantSource;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** Whoever made a request, and the one place where it is decided what they may do. */
public final class Caller {
    private final Rights rights;
    private final InstantSource clock;
    private final Lease.Registry leases;

    Caller(Rights rights, InstantSource clock, Lease.Registry leases) {
        this.rights = rights;
        this.clock = clock;
        this.leases = leases;
    }

    /** Throws {@link Denied} unless every need is met, and says until when they are. */
    public long require(List<Need> needs) {
        long now = clock.millis();
        long earliest = Rights.FOR_GOOD;
        for (Need need : needs) {
            earliest = Math.min(earliest, rights.until(need));
            if (earliest <= now) {
                throw rights.refusal(need);
            }
        }
        return earliest;
    }

    public void require(Permission permission, String channel) {
        require(List.of(new Need(permission, Need.Kind.CHANNEL, channel)));
    }

    public boolean mayRead(Need.Kind kind, String name) {
        return rights.until(new Need(Permission.READ, kind, name)) > clock.millis();
    }

    /** The set of these channels, in which no wildcard matches one that the caller could not read by name. */
    public ChannelSet readable(Collection<String> channels) {
        return ChannelSet.of(channels).limitingWildcards(channel -> mayRead(Need.Kind.CHANNEL, channel));
    }

    /** Requires the needs now, and goes on doing so until the lease is closed. */
    public Lease lease(List<Need> needs) {
        return new Lease(() -> require(needs), clock, leases);
    }

    /** The only user id that the caller may act as, if it is bound to one. */
    public Optional<String> user() {
        return rights.user();
    }

    /** Throws {@link Denied} if the caller is bound to another user id. */
    public void requireUser(String claimed) {
        if (!user().orElse(claimed).equals(claimed)) {
            throw new Denied(true, "this token is for another uuid");
        }
    }
}

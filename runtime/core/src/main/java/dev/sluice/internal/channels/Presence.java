package dev.sluice.internal.channels;

import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Channels.Occupant;
import dev.sluice.internal.channels.Member.Place;
import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.memory.HeapShare;
import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Table;
import dev.sluice.internal.store.TableMirror;
import dev.sluice.internal.text.Quantities;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Who is on which channel, and with what state.
 *
 * <p>The table holds the truth, and each node answers from a copy that the table's notices keep current. Every change
 * is a compare-and-set against that copy, and only the node that wins it announces the event, so there is one event
 * however many nodes try. A node that loses reads the row again and decides afresh.
 */
public final class Presence {
    public static final String TABLE = "presence";
    public static final Duration DEFAULT_TIMEOUT = Duration.ofMinutes(5);
    /** How often {@link #sweep} should be called. */
    public static final long SWEEP_MILLIS = 1000;

    private static final int MAX_USER_LENGTH = 255;
    private static final int MAX_STATE_BYTES = 32 << 10;
    /** At its largest, about 250,000 members without state. */
    private static final long MAX_ROSTER_BYTES = HeapShare.upTo(128 << 20);
    /** Keeps a mass timeout from filling the store's queue. The next sweep takes the rest. */
    private static final int MAX_SWEPT = 5000;
    /** A deadline is set this fraction of the timeout too late, so that it need only be rewritten that often. */
    private static final int SLACK_DIVISOR = 4;

    /** Sends a presence event about a channel. */
    @FunctionalInterface
    public interface Announcer {
        CompletableFuture<?> announce(String channel, Json event);
    }

    /** What a member becomes. Null stands for no record, and returning the argument changes nothing. */
    @FunctionalInterface
    private interface Change {
        @Nullable
        Member apply(@Nullable Member member);
    }

    private final Table table;
    private final InstantSource clock;
    private final InstantSource steady;
    private final long maxBytes;

    /** What the changes that are on their way to the table will add. */
    private final AtomicLong promisedBytes = new AtomicLong();

    private final Roster roster = new Roster();
    private final TableMirror mirror;
    private final AtomicBoolean sweeping = new AtomicBoolean();

    Presence(Table table, InstantSource clock, long maxBytes) {
        this.table = table;
        this.clock = clock;
        this.steady = ServerClock.steady(clock);
        this.maxBytes = maxBytes;
        this.mirror = TableMirror.load(table, roster);
    }

    /** Blocks until the table has been read. */
    public static Presence load(Table table, InstantSource clock) {
        return new Presence(table, clock, MAX_ROSTER_BYTES);
    }

    /** Joins the user, or keeps them present, for at least {@code timeout}. A null state leaves theirs as it is. */
    public CompletableFuture<Void> heartbeat(
            String channel, String user, Duration timeout, @Nullable Json state, Announcer announcer) {
        if (state != null) {
            checkState(state);
        }
        return change(place(channel, user), "leave", announcer, member -> {
            long due = steady.millis() + timeout.toMillis();
            long latest = due + timeout.toMillis() / SLACK_DIVISOR;
            Json kept = state != null || member == null ? state : member.state();
            boolean current = member != null
                    && member.present()
                    && member.deadline() >= due
                    && member.deadline() <= latest
                    && Objects.equals(member.state(), kept);
            return current ? member : Member.of(true, latest, kept);
        });
    }

    public CompletableFuture<Void> leave(String channel, String user, Announcer announcer) {
        return change(place(channel, user), "leave", announcer, _ -> null);
    }

    /** The state of a user who is not present is kept for the default timeout, in case they join. */
    public CompletableFuture<Void> setState(String channel, String user, Json state, Announcer announcer) {
        checkState(state);
        return change(place(channel, user), "leave", announcer, member -> {
            if (member == null || !member.present()) {
                return Member.of(false, steady.millis() + DEFAULT_TIMEOUT.toMillis(), state);
            }
            return state.equals(member.state()) ? member : Member.of(true, member.deadline(), state);
        });
    }

    /** Times out the members whose deadlines have passed. It does nothing while an earlier sweep is under way. */
    public CompletableFuture<Void> sweep(Announcer announcer) {
        if (!sweeping.compareAndSet(false, true)) {
            return CompletableFuture.allOf();
        }
        long now = steady.millis();
        Change dropIfLapsed = member -> member != null && member.deadline() > now ? member : null;
        return CompletableFuture.allOf(roster.lapsed(now, MAX_SWEPT).stream()
                        .map(place -> change(place, "timeout", announcer, dropIfLapsed))
                        .toArray(CompletableFuture<?>[]::new))
                .whenComplete((_, _) -> sweeping.set(false));
    }

    public Optional<Json> state(String channel, String user) {
        return Optional.ofNullable(roster.get(place(channel, user))).map(Member::state);
    }

    public List<Occupant> occupants(String channel) {
        ChannelName.checkPublishable(channel);
        return roster.occupants(channel);
    }

    /** No listing is larger than this. */
    public long bytes() {
        return roster.bytes();
    }

    public List<String> occupied() {
        return roster.occupied();
    }

    public List<String> occupiedBy(String user) {
        return roster.occupiedBy(user);
    }

    /** {@code departure} is the action to announce if the change removes someone who is present. */
    private CompletableFuture<Void> change(Place place, String departure, Announcer announcer, Change change) {
        return mirror.inOrder(place.key(), () -> attempt(place, departure, announcer, change));
    }

    private CompletableFuture<Void> attempt(Place place, String departure, Announcer announcer, Change change) {
        Member before = roster.get(place);
        Member after = change.apply(before);
        // A removal goes to the table even so: the member may just have joined on another node.
        if (after != null && after.equals(before)) {
            return CompletableFuture.allOf();
        }
        long growth = Math.max(0, Roster.weight(place, after) - Roster.weight(place, before));
        if (growth > 0 && promisedBytes.addAndGet(growth) + roster.bytes() > maxBytes) {
            promisedBytes.addAndGet(-growth);
            throw new StoreException("presence is full: it holds " + Quantities.formatBytes(maxBytes));
        }
        return table.compareAndSet(
                        place.key(), before == null ? null : before.row(), after == null ? null : after.row())
                .thenApply(won -> won ? OptionalInt.of(roster.set(place, after)) : OptionalInt.empty())
                .whenComplete((_, _) -> promisedBytes.addAndGet(-growth))
                .thenCompose(occupancy -> {
                    if (occupancy.isEmpty()) {
                        return mirror.reread(place.key())
                                .thenCompose(_ -> attempt(place, departure, announcer, change));
                    }

                    String action = action(before, after, departure);
                    return action == null
                            ? CompletableFuture.allOf()
                            : CompletableFuture.allOf(announcer.announce(
                                    place.channel(), event(action, place, after, occupancy.getAsInt())));
                });
    }

    private static @Nullable String action(@Nullable Member before, @Nullable Member after, String departure) {
        boolean wasPresent = before != null && before.present();
        if (after == null) {
            return wasPresent ? departure : null;
        } else if (after.present() && !wasPresent) {
            return "join";
        }
        return Objects.equals(before == null ? null : before.state(), after.state()) ? null : "state-change";
    }

    private Json event(String action, Place place, @Nullable Member member, int occupancy) {
        return JsonOutput.object(out -> {
            out.writeStringField("action", action);
            out.writeStringField("uuid", place.user());
            out.writeNumberField("timestamp", clock.instant().getEpochSecond());
            out.writeNumberField("occupancy", occupancy);
            if (member != null && member.state() != null) {
                JsonOutput.writeJsonField(out, "data", member.state());
            }
        });
    }

    private static Place place(String channel, String user) {
        ChannelName.checkPublishable(channel);
        if (user.isEmpty() || user.length() > MAX_USER_LENGTH) {
            throw new ModuleException("a uuid must have 1 to " + MAX_USER_LENGTH + " characters");
        } else if (user.codePoints()
                .anyMatch(c -> Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE)) {
            throw new ModuleException("a uuid may not contain control characters or half of a surrogate pair");
        }
        return new Place(channel, user);
    }

    private static void checkState(Json state) {
        if (state.bytes().length > MAX_STATE_BYTES) {
            throw new ModuleException("the state is larger than " + Quantities.formatBytes(MAX_STATE_BYTES));
        } else if (!state.toString().stripLeading().startsWith("{")) {
            throw new ModuleException("TypeError", "the state must be an object");
        }
    }
}

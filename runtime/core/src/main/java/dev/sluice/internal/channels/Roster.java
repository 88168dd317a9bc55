package dev.sluice.internal.channels;

import dev.sluice.api.Json;
import dev.sluice.api.port.Channels.Occupant;
import dev.sluice.internal.channels.Member.Place;
import dev.sluice.internal.store.TableMirror;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** This node's copy of the presence table, indexed so that neither a poll nor a join has to read the table. */
final class Roster implements TableMirror.Copy {
    /** Roughly what a member costs in the three maps, besides its text. */
    private static final int MEMBER_OVERHEAD_BYTES = 400;

    private final Map<Place, Member> members = new HashMap<>();
    private final Map<String, SortedSet<String>> usersByChannel = new HashMap<>();
    private final Map<String, SortedSet<String>> channelsByUser = new HashMap<>();
    private long bytes;

    synchronized @Nullable Member get(Place place) {
        return members.get(place);
    }

    /** Null removes the member. Returns the channel's occupancy after the change. */
    synchronized int set(Place place, @Nullable Member member) {
        Member previous = member == null ? members.remove(place) : members.put(place, member);
        bytes += weight(place, member) - weight(place, previous);
        boolean present = member != null && member.present();
        index(usersByChannel, place.channel(), place.user(), present);
        index(channelsByUser, place.user(), place.channel(), present);
        SortedSet<String> users = usersByChannel.get(place.channel());
        return users == null ? 0 : users.size();
    }

    @Override
    public void set(String key, @Nullable Json row) {
        set(Place.ofKey(key), row == null ? null : Member.ofRow(row));
    }

    @Override
    public synchronized List<String> keys() {
        return members.keySet().stream().map(Place::key).toList();
    }

    synchronized long bytes() {
        return bytes;
    }

    synchronized List<String> occupied() {
        return usersByChannel.keySet().stream().sorted().toList();
    }

    synchronized List<String> occupiedBy(String user) {
        return listed(channelsByUser, user);
    }

    synchronized List<Occupant> occupants(String channel) {
        return listed(usersByChannel, channel).stream()
                .map(user -> new Occupant(
                        user, Optional.ofNullable(get(new Place(channel, user))).map(Member::state)))
                .toList();
    }

    synchronized List<Place> lapsed(long now, int limit) {
        return members.entrySet().stream()
                .filter(member -> member.getValue().deadline() <= now)
                .limit(limit)
                .map(Map.Entry::getKey)
                .toList();
    }

    static long weight(Place place, @Nullable Member member) {
        return member == null
                ? 0
                : MEMBER_OVERHEAD_BYTES
                        + 2L
                                * (place.channel().length()
                                        + place.user().length()
                                        + member.row().bytes().length);
    }

    private static List<String> listed(Map<String, SortedSet<String>> index, String key) {
        SortedSet<String> values = index.get(key);
        return values == null ? List.of() : List.copyOf(values);
    }

    private static void index(Map<String, SortedSet<String>> index, String key, String value, boolean listed) {
        if (listed) {
            index.computeIfAbsent(key, _ -> new TreeSet<>()).add(value);
        } else {
            index.computeIfPresent(key, (_, values) -> values.remove(value) && values.isEmpty() ? null : values);
        }
    }
}

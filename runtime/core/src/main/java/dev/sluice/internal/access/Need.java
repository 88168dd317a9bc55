package dev.sluice.internal.access;

import dev.sluice.api.port.Grants.Permission;
import dev.sluice.api.port.Grants.Scope;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** One permission on one channel, wildcard or group. */
public record Need(Permission permission, Kind kind, String name) {
    public enum Kind {
        CHANNEL,
        GROUP;

        Map<String, Integer> in(Scope scope) {
            return this == CHANNEL ? scope.channels() : scope.groups();
        }
    }

    public static List<Need> onChannels(Permission permission, Collection<String> channels) {
        return channels.stream()
                .map(name -> new Need(permission, Kind.CHANNEL, name))
                .toList();
    }

    public static List<Need> onGroups(Permission permission, Collection<String> groups) {
        return groups.stream()
                .map(name -> new Need(permission, Kind.GROUP, name))
                .toList();
    }

    /** The names whose grants apply: its own, and each wildcard above it. */
    List<String> grantedBy() {
        List<String> names = new ArrayList<>(List.of(name));
        for (int end = name.length(); end >= 0; ) {
            end = name.lastIndexOf('.', end - 1);
            names.add(name.substring(0, end + 1) + "*");
        }
        return names;
    }

    @Override
    public String toString() {
        return permission.word() + " on the " + kind.name().toLowerCase(Locale.ROOT) + " '" + name + "'";
    }
}

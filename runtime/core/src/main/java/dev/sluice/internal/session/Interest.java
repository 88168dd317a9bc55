package dev.sluice.internal.session;

import dev.sluice.internal.access.Need;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.store.StoredMessage;
import java.util.List;
import java.util.function.Predicate;

/**
 * The messages that a subscriber wants.
 *
 * @param needs the permissions that it must keep to go on getting them
 */
public record Interest(ChannelSet channels, List<Need> needs, Predicate<StoredMessage> filter) {
    public static final Predicate<StoredMessage> EVERYTHING = _ -> true;
}

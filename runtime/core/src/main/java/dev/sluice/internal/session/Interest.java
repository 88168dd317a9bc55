package dev.sluice.internal.session;

import dev.sluice.internal.access.Need;
import dev.sluice.internal.names.ChannelSet;
import java.util.List;

/**
 * The messages that a subscriber wants.
 *
 * @param needs the permissions that it must keep to go on getting them
 */
public record Interest(ChannelSet channels, List<Need> needs, MessageTest filter) {}

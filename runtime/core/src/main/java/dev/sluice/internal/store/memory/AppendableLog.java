package dev.sluice.internal.store.memory;

import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoredMessage;
import java.time.Duration;

/** A log on the heap, as the other parts of its backend see it. */
interface AppendableLog extends MessageLog {
    /** Gives the message's timetoken. */
    long add(StoredMessage message, Duration retention);

    /** A timetoken that no message has. Every later one is greater. */
    long issue();
}

package dev.sluice.internal.pipeline;

import dev.sluice.internal.sandbox.Event;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;

/** Clients' tokens, which are never stored, kept in memory for the jobs that wait. The oldest are forgotten first. */
final class HeldTokens {
    private static final int MAX_CHARACTERS = 2 << 20;

    /** What an entry costs beside its token. */
    private static final int OVERHEAD = 100;

    // Guarded by this.
    private final SequencedMap<Long, String> byJob = new LinkedHashMap<>();
    private long characters;

    void hold(long job, Event.Message event) {
        String token = event.sender().params().get(Redaction.AUTH);
        if (token != null) {
            add(job, token);
        }
    }

    private synchronized void add(long job, String token) {
        forget(job);
        byJob.put(job, token);
        characters += OVERHEAD + token.length();
        while (characters > MAX_CHARACTERS) {
            forget(byJob.firstEntry().getKey());
        }
    }

    /** A stored event, with its token if that is still here. */
    synchronized Event.Message restore(long job, Event.Message stored) {
        String token = byJob.get(job);
        return token == null ? stored : stored.from(stored.sender().withParams(Map.of(Redaction.AUTH, token)));
    }

    synchronized void forget(long job) {
        String token = byJob.remove(job);
        characters -= token == null ? 0 : OVERHEAD + token.length();
    }
}

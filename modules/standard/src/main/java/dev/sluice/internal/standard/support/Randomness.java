package dev.sluice.internal.standard.support;

import dev.sluice.api.Call;
import java.security.SecureRandom;

/** The system's random bytes, for one call. Each draw is a checkpoint, which is how a search for primes is stopped. */
public final class Randomness extends SecureRandom {
    private static final long serialVersionUID = 1L;
    private static final SecureRandom SYSTEM = new SecureRandom();

    /** The source is shared, and locked for the length of a draw. */
    private static final int MAX_DRAW = 4096;

    private final transient Call call;

    public Randomness(Call call) {
        super(null, null);
        this.call = call;
    }

    /** A module's function that takes a number of bytes, which its glue has checked. */
    public static byte[] bytes(Call call) {
        byte[] bytes = new byte[(int) call.argument(0, "size").asNumber()];
        new Randomness(call).nextBytes(bytes);
        return bytes;
    }

    @Override
    public void nextBytes(byte[] bytes) {
        for (int at = 0; at < bytes.length; at += MAX_DRAW) {
            call.checkpoint();
            byte[] drawn = new byte[Math.min(MAX_DRAW, bytes.length - at)];
            SYSTEM.nextBytes(drawn);
            System.arraycopy(drawn, 0, bytes, at, drawn.length);
        }
    }
}

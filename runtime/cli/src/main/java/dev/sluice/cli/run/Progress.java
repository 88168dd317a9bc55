package dev.sluice.cli.run;

import dev.sluice.cli.common.Terminal;
import java.util.Locale;
import java.util.function.LongSupplier;

/** A line on standard error that says how far a long run has come. Only a person at a terminal gets it. */
public final class Progress {
    private static final long FIRST_NANOS = 2_000_000_000;
    private static final long NEXT_NANOS = 250_000_000;

    private final Terminal terminal;
    private final LongSupplier nanos;
    private final long start;
    private long dueAfter = FIRST_NANOS;
    private long done;
    private boolean showing;

    public Progress(Terminal terminal, LongSupplier nanos) {
        this.terminal = terminal;
        this.nanos = nanos;
        this.start = nanos.getAsLong();
    }

    public void advance(int messages) {
        done += messages;
        // Results that scroll by on the screen are progress enough.
        if (!terminal.errIsScreen() || terminal.outIsScreen()) {
            return;
        }
        long elapsed = nanos.getAsLong() - start;
        if (elapsed >= dueAfter) {
            dueAfter = elapsed + NEXT_NANOS;
            showing = true;
            terminal.err().printf(Locale.ROOT, "\r%,d messages, %,.0f a second\033[K", done, done * 1e9 / elapsed);
        }
    }

    /** Makes way for other text. */
    public void clear() {
        if (showing) {
            showing = false;
            terminal.err().print("\r\033[K");
        }
    }
}

package dev.sluice.internal.observe;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The latest lines, numbered from 1. A reader who falls behind holds nothing up, and is told how many it missed. */
public final class RecentLogs {
    static final int MAX_LINES = 10_000;
    static final int MAX_CHARACTERS = 4 << 20;

    /** {@code run} tells this run of the server from others, whose numbers mean nothing here. */
    public record Cursor(String run, long line) {
        private static final Pattern FORM = Pattern.compile("([0-9a-z]{1,16})-(\\d{1,18})");

        public static Optional<Cursor> parse(String text) {
            Matcher parts = FORM.matcher(text);
            return parts.matches()
                    ? Optional.of(new Cursor(parts.group(1), Long.parseLong(parts.group(2))))
                    : Optional.empty();
        }

        @Override
        public String toString() {
            return run + "-" + line;
        }
    }

    public record Page(List<LogLine> lines, Cursor cursor, long missed, boolean restarted) {}

    private final String run = Long.toUnsignedString(ThreadLocalRandom.current().nextLong(), 36);
    /** There is one for each waiting request, so the limit on connections bounds this set. */
    private final Set<Runnable> waiting = ConcurrentHashMap.newKeySet();

    // Guarded by this.
    private final Deque<LogLine> lines = new ArrayDeque<>();
    private long added;
    private long characters;

    public void add(LogLine line) {
        synchronized (this) {
            lines.addLast(line);
            added++;
            characters += sizeOf(line);
            while (lines.size() > MAX_LINES || characters > MAX_CHARACTERS) {
                characters -= sizeOf(lines.removeFirst());
            }
        }
        waiting.forEach(Runnable::run);
    }

    private static int sizeOf(LogLine line) {
        return line.message().length() + line.place().length();
    }

    /** The newest lines. */
    public synchronized Page tail(Predicate<LogLine> wanted, int limit) {
        List<LogLine> found =
                lines.reversed().stream().filter(wanted).limit(limit).toList();
        return new Page(found.reversed(), new Cursor(run, added), 0, false);
    }

    /** The lines that follow a cursor. */
    public synchronized Page after(Cursor cursor, Predicate<LogLine> wanted, int limit) {
        boolean restarted = !cursor.run().equals(run);
        long seen = restarted ? 0 : Math.min(cursor.line(), added);
        long dropped = added - lines.size();
        long position = Math.max(seen, dropped);
        List<LogLine> found = new ArrayList<>();
        Iterator<LogLine> unseen = lines.stream().skip(position - dropped).iterator();
        for (; unseen.hasNext() && found.size() < limit; position++) {
            LogLine line = unseen.next();
            if (wanted.test(line)) {
                found.add(line);
            }
        }
        return new Page(found, new Cursor(run, position), Math.max(0, dropped - seen), restarted);
    }

    /** Completes with true once there is something after the cursor, or with false when patience runs out. */
    public synchronized CompletableFuture<Boolean> awaitNews(Cursor cursor, Duration patience) {
        if (!cursor.equals(new Cursor(run, added))) {
            return CompletableFuture.completedFuture(true);
        }
        CompletableFuture<Boolean> news = new CompletableFuture<>();
        Runnable wake = () -> news.complete(true);
        waiting.add(wake);
        return news.completeOnTimeout(false, patience.toMillis(), TimeUnit.MILLISECONDS)
                .whenComplete((_, _) -> waiting.remove(wake));
    }
}

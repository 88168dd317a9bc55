package dev.sluice.internal.relay;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Counts the messages that enter a stretch of the log against those that a reader finds there, in a bounded space. What
 * the reader has passed without finding was removed meanwhile. Its owner must guard it.
 */
final class Tally {
    private static final int MAX_MILESTONES = 4096;

    /** So many messages had entered up to this timetoken. */
    private record Milestone(long timetoken, long count) {}

    private Deque<Milestone> milestones = new ArrayDeque<>();
    private long entered;
    private long passed;

    /** {@code count} more have entered, of which the newest has this timetoken. The reader may have found them already. */
    void enter(long timetoken, int count) {
        entered += count;
        milestones.add(new Milestone(timetoken, entered));
        if (milestones.size() > MAX_MILESTONES) {
            Deque<Milestone> halved = new ArrayDeque<>();
            while (!milestones.isEmpty()) {
                halved.addFirst(milestones.removeLast());
                milestones.pollLast();
            }
            milestones = halved;
        }
    }

    /** The reader has found the next message. Says how many before it are missing. */
    long find(long timetoken) {
        long missing = passTo(timetoken - 1);
        passed++;
        return missing;
    }

    /** The reader has found all that is left up to this timetoken. Says how many more are missing. */
    long passTo(long timetoken) {
        long before = passed;
        while (!milestones.isEmpty() && milestones.element().timetoken() <= timetoken) {
            passed = Math.max(passed, milestones.remove().count());
        }
        return passed - before;
    }

    long unread() {
        return Math.max(0, entered - passed);
    }
}

package dev.sluice.internal.memory;

/** The bound of something that is kept for long, and so has a part of the heap to itself outside the account. */
public final class HeapShare {
    private static final int PARTS_OF_HEAP = 8;

    private HeapShare() {}

    /** An eighth of the heap, or {@code ceiling} bytes if that is less. */
    public static long upTo(long ceiling) {
        return Math.min(ceiling, Runtime.getRuntime().maxMemory() / PARTS_OF_HEAP);
    }
}

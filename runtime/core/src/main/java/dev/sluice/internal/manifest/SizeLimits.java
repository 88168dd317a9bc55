package dev.sluice.internal.manifest;

/** The sizes that no project can change. */
public final class SizeLimits {
    /** Of a message with its meta, and of a request function's body. */
    public static final int MAX_MESSAGE_BYTES = 1 << 20;

    /** Of each file in a project. */
    public static final int MAX_SOURCE_BYTES = 8 << 20;

    private SizeLimits() {}
}

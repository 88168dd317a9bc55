package dev.sluice.cli.common;

/** What a command exits with. */
public final class ExitStatus {
    public static final int SUCCESS = 0;
    public static final int FAILURE = 1;
    public static final int WRONG_USAGE = 2;

    private ExitStatus() {}
}

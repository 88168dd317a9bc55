package dev.sluice.cases;

/** Something that passes or fails: a written case, or a channel's generated messages. */
public interface Trial {
    /** Blocks until all that it set off has ended. */
    Result run(Rig rig);
}

package dev.sluice.api;

import java.util.List;

/**
 * A module that functions load with {@code require} or {@code import}, found by {@link java.util.ServiceLoader}.
 *
 * <p>One instance serves every sandbox, from many threads. State for one sandbox belongs in what {@link #define}
 * creates.
 */
public interface SluiceModule {
    /** The name that scripts ask for, such as {@code kvstore} or {@code codec/base64}. */
    String name();

    /** Declares the module's members. Called once for each sandbox that loads the module, on that sandbox's thread. */
    void define(Exports exports);

    /**
     * The members that are also global variables; the module's own name stands for the whole module. The module is
     * loaded when a script first reads one.
     */
    default List<String> globals() {
        return List.of();
    }
}

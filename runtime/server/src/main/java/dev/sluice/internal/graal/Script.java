package dev.sluice.internal.graal;

import org.graalvm.polyglot.Source;

/** A user's file, in the form in which it will run. */
sealed interface Script {
    /**
     * Evaluates to a function, so that the code can be sloppy and can shadow any global.
     *
     * @param firstLineOffset how many characters were put in front of the user's first line
     */
    record Wrapped(Source source, int firstLineOffset) implements Script {}

    /** An ES module, which the engine loads as it stands. */
    record EsModule(EngineModules.ModuleSource source) implements Script {}

    record Data(String json) implements Script {}

    record Broken(String problem, int line, int column) implements Script {}
}

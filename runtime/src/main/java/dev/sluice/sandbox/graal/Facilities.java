package dev.sluice.sandbox.graal;

import java.util.concurrent.Executor;
import org.graalvm.polyglot.Engine;

/** What all sandboxes share. */
record Facilities(Engine engine, EngineJson json, ModuleCatalog modules, Executor threads, Watchdog watchdog) {}

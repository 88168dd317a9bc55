package dev.sluice.sandbox.graal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** What all sandboxes share. */
record Facilities(CompletableFuture<SharedEngine> engine, ModuleCatalog modules, Executor threads, Watchdog watchdog) {}

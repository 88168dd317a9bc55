package dev.sluice.pipeline;

import dev.sluice.manifest.FunctionSpec;
import dev.sluice.sandbox.LoadedFunction;

/** A function that is loaded, and its position in the manifest. */
record DeployedFunction(int position, FunctionSpec spec, LoadedFunction loaded) {}

package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.internal.manifest.Binding;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.sandbox.LoadedFunction;

/** A function that is loaded, and its position in the manifest. */
record DeployedFunction(int position, FunctionSpec spec, int version, LoadedFunction loaded) {
    /** Whether the message meets its {@code when}. */
    boolean wants(Json message) {
        return !(spec.binding() instanceof Binding.Channels channels) || channels.wants(message);
    }
}

package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.sandbox.LoadedFunction;

/**
 * A function that is loaded.
 *
 * @param position in the manifest
 * @param users those of its deployment
 */
record DeployedFunction(
        int position,
        FunctionSpec spec,
        int version,
        AllowList allowed,
        MemoryAccount.FunctionMemory memory,
        LoadedFunction loaded,
        UserCount users) {
    /** Whether the message meets its {@code when}. */
    boolean wants(Json message) {
        return spec.binding().wants(message);
    }
}

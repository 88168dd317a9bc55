package dev.sluice.internal.pipeline;

import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.sandbox.LoadedFunction;
import dev.sluice.jsonpath.Filter;
import org.jspecify.annotations.Nullable;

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
    @Nullable
    Filter when() {
        return spec.binding().when();
    }
}

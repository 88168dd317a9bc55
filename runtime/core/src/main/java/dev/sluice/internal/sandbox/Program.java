package dev.sluice.internal.sandbox;

import dev.sluice.internal.manifest.Code;
import dev.sluice.internal.manifest.FunctionLimits;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that a sandbox is told about one version of one function.
 *
 * @param fixedMillis null for the real clock. Otherwise the script's clock starts at this Unix time, and follows that of its ports
 */
public record Program(
        String name,
        Code code,
        FunctionLimits limits,
        Keys keys,
        Map<String, String> vars,
        @Nullable Long fixedMillis) {
    public Program(String name, Code code, FunctionLimits limits, Keys keys, Map<String, String> vars) {
        this(name, code, limits, keys, vars, null);
    }

    public Program withClockAt(long millis) {
        return new Program(name, code, limits, keys, vars, millis);
    }
}

package dev.sluice.cli.common;

import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IDefaultValueProvider;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Lets {@code SLUICE_SOME_FLAG} stand for {@code --some-flag}, for the options that ask for it. */
public record EnvironmentDefaults(Map<String, String> environment) implements IDefaultValueProvider {
    /** The {@code descriptionKey} of such an option. */
    public static final String FROM_ENVIRONMENT = "environment";

    @Override
    public @Nullable String defaultValue(ArgSpec argument) {
        if (!(argument instanceof OptionSpec option) || !FROM_ENVIRONMENT.equals(option.descriptionKey())) {
            return null;
        }
        String value = environment.get(
                "SLUICE_" + option.longestName().substring(2).replace('-', '_').toUpperCase(Locale.ROOT));
        return value == null || value.isEmpty() ? null : value;
    }
}

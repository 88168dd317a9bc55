package dev.sluice.internal.standard.console;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.api.port.Log;
import java.util.List;
import java.util.Locale;

/** The function's log. Its glue makes the text, since only JavaScript can tell an Error from a Map. */
public final class ConsoleModule implements SluiceModule {
    @Override
    public String name() {
        return "console";
    }

    @Override
    public List<String> globals() {
        return List.of("console");
    }

    @Override
    public void define(Exports exports) {
        for (Log.Level level : Log.Level.values()) {
            exports.function(level.name().toLowerCase(Locale.ROOT), call -> {
                call.ports().log().write(level, call.argument(0, "text").asString());
                return null;
            });
        }
        exports.glue("console.js");
    }
}

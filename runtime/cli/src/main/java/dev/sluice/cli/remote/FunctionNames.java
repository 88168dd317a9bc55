package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.internal.pipeline.ScheduledMessages;
import dev.sluice.internal.text.Suggestions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Tells a function that has nothing to show from a name that is mistyped. Ask only then: one that is gone may have left something. */
final class FunctionNames {
    private FunctionNames() {}

    /** What is wrong with a name, unless it is that of a function of the current version. */
    static Optional<String> problemWith(AdminClient server, String name) throws IOException {
        return problemWith(name, functions(server));
    }

    /** Throws unless jobs can be stored under the name, as they are for connectors and the scheduler too. */
    static void requireOwnerOfJobs(AdminClient server, String name) throws IOException {
        List<String> names = functions(server);
        if (name.equals(ScheduledMessages.NAME) || names.contains(name)) {
            return;
        }
        for (JsonNode connector : server.get("/admin/connectors").path("connectors")) {
            names.add(connector.path("kind").asText() + ":"
                    + connector.path("name").asText());
        }
        Optional<String> problem = problemWith(name, names);
        if (problem.isPresent()) {
            throw new IOException(problem.get());
        }
    }

    private static Optional<String> problemWith(String name, List<String> names) {
        return names.contains(name)
                ? Optional.empty()
                : Optional.of("there is no function '" + name + "'"
                        + (names.isEmpty() ? "" : "; " + Suggestions.hint(name, names)));
    }

    private static List<String> functions(AdminClient server) throws IOException {
        List<String> names = new ArrayList<>();
        server.get("/admin/functions")
                .path("functions")
                .forEach(function -> names.add(function.path("name").asText()));
        return names;
    }
}

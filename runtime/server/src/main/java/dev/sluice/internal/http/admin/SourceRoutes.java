package dev.sluice.internal.http.admin;

import dev.sluice.api.Json;
import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Requests;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.Code;
import dev.sluice.internal.manifest.ProjectException;
import io.vertx.ext.web.Router;
import java.util.List;
import java.util.stream.Stream;

/** Shows a function's source, and the difference between two versions. */
public record SourceRoutes(Deployer deployer) implements Routes {
    @Override
    public void addTo(Router router) {
        router.get("/admin/functions/:name/source")
                .handler(routing ->
                        Replies.jsonAfterBlocking(routing, () -> source(Requests.pathParam(routing, "name"))));
        router.get("/admin/versions/:number/diff").handler(routing -> {
            int to = numberIn("the version", Requests.pathParam(routing, "number"));
            int from = numberIn("from", AdminQuery.of(routing).text("from"));
            Replies.jsonAfterBlocking(routing, () -> diff(from, to));
        });
    }

    private Json source(String name) {
        Deployer.Status status = deployer.status();
        Code code = status.functions().stream()
                .filter(function -> function.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new ApiError(404, "not_found", "the current version has no function '" + name + "'"))
                .code();
        List<String> paths = Stream.concat(
                        Stream.of(code.entry()), code.files().keySet().stream().sorted())
                .distinct()
                .toList();
        return JsonOutput.object(out -> {
            out.writeNumberField("version", status.history().current());
            out.writeArrayFieldStart("files");
            for (String path : paths) {
                out.writeStartObject();
                out.writeStringField("path", path);
                out.writeStringField(
                        "text",
                        code.origin(path)
                                .map(Code.Origin::text)
                                .or(() -> code.text(path))
                                .orElseThrow());
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }

    private static int numberIn(String what, String text) {
        if (!text.matches("\\d{1,9}")) {
            throw ApiError.badRequest(what + " must be the number of a version, as in /admin/versions/3/diff?from=2");
        }
        return Integer.parseInt(text);
    }

    private Json diff(int from, int to) {
        try {
            Bundle.Contents now = deployer.contentsOf(to);
            Bundle.Contents old = from == 0 ? Bundle.Contents.NONE : deployer.contentsOf(from);
            return JsonOutput.object(out -> VersionDiff.writeMembers(out, old, now));
        } catch (Deployer.NotFound | ProjectException e) {
            throw new ApiError(404, "not_found", String.valueOf(e.getMessage()));
        }
    }
}

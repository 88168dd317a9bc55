package dev.sluice.internal.http.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.RequestBodies;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.jsonpath.Dialect;
import dev.sluice.jsonpath.JsonPath;
import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.JsonPathSyntaxException;
import dev.sluice.jsonpath.Node;
import dev.sluice.jsonpath.Template;
import dev.sluice.jsonpath.internal.kubectl.KubectlParser;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tries a path on the request's body, with the engine that functions use. */
public final class JsonPathRoute implements Routes {
    private static final int MAX_MATCHES = 1000;

    /** Matches can enclose one another, so a small document can give a vast reply. */
    private static final int MAX_REPLY_BYTES = 4 << 20;

    @Override
    public void addTo(Router router) {
        router.post("/admin/jsonpath").handler(JsonPathRoute::query);
    }

    private static void query(RoutingContext routing) {
        AdminQuery query = AdminQuery.of(routing);
        Dialect dialect = dialectNamed(query.text("dialect"));
        String path = query.text("path");
        if (path.isEmpty()) {
            throw ApiError.badRequest("give the path, as in ?path=$.items");
        }
        RequestBodies.read(routing, SizeLimits.MAX_MESSAGE_BYTES, body -> {
            Json document = RequestBodies.toJson(routing.request(), body);
            Replies.jsonAfterBlocking(routing, () -> evaluate(path, dialect, document));
        });
    }

    private static Dialect dialectNamed(String name) {
        return switch (name) {
            case "", "rfc9535" -> Dialect.RFC_9535;
            case "plus" -> Dialect.PLUS;
            case "kubectl" -> Dialect.KUBECTL;
            default -> throw ApiError.badRequest("dialect must be rfc9535, plus or kubectl");
        };
    }

    private static Json evaluate(String path, Dialect dialect, Json json) {
        JsonNode document = JsonTrees.read(json)
                .orElseThrow(
                        () -> ApiError.badRequest("the document has a number or a name that is too long to query"));
        try {
            return dialect == Dialect.KUBECTL
                    ? fillIn(KubectlParser.withBraces(path), document)
                    : toJson(JsonPath.compile(path, dialect).nodes(document), null);
        } catch (JsonPathException e) {
            throw new ApiError(400, "invalid_path", String.valueOf(e.getMessage()));
        }
    }

    private static Json fillIn(String template, JsonNode document) {
        String text = Template.compile(template).render(document);
        if (text.length() > MAX_REPLY_BYTES) {
            throw new ApiError(400, "invalid_path", "the template prints more than " + MAX_REPLY_BYTES + " characters");
        }
        try {
            return toJson(JsonPath.compile(template, Dialect.KUBECTL).nodes(document), text);
        } catch (JsonPathSyntaxException _) {
            // Only a template that is one path has matches.
            return toJson(List.of(), text);
        }
    }

    private static Json toJson(List<Node<JsonNode>> matches, @Nullable String text) {
        return JsonOutput.object(out -> {
            out.writeNumberField("count", matches.size());
            out.writeArrayFieldStart("matches");
            long bytes = 0;
            for (int i = 0; i < Math.min(matches.size(), MAX_MATCHES) && bytes < MAX_REPLY_BYTES; i++) {
                Json match = toJson(matches.get(i));
                bytes += match.bytes().length;
                out.writeRawValue(match.toString());
            }
            out.writeEndArray();
            out.writeStringField("text", text);
        });
    }

    private static Json toJson(Node<JsonNode> match) {
        return JsonOutput.object(out -> {
            out.writeStringField("path", match.path());
            out.writeStringField("pointer", match.pointer());
            JsonOutput.writeJsonField(out, "value", JsonTrees.write(match.value()));
        });
    }
}

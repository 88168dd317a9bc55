package dev.sluice.internal.standard.jsonpath;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.ScriptValue;
import dev.sluice.api.SluiceModule;
import dev.sluice.jsonpath.Context;
import dev.sluice.jsonpath.Dialect;
import dev.sluice.jsonpath.JsonPath;
import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.JsonPathSyntaxException;
import dev.sluice.jsonpath.Node;
import dev.sluice.jsonpath.PlusPaths;
import dev.sluice.jsonpath.Template;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** The {@code jsonpath} module. Paths are evaluated here; jsonpath.js gives them the shapes that scripts expect. */
public final class JsonPathModule implements SluiceModule {
    @Override
    public String name() {
        return "jsonpath";
    }

    @Override
    public void define(Exports exports) {
        add(exports, "JSONPath", JsonPathModule::jsonPathPlus);
        add(
                exports,
                "toPathArray",
                call -> PlusPaths.split(call.argument(0, "path").asString()));
        add(exports, "toPathString", call -> PlusPaths.toPathString(segments(call)));
        add(exports, "toPointer", call -> PlusPaths.toPointer(segments(call)));
        add(exports, "toQuery", call -> PlusPaths.toQuery(segments(call)));

        add(exports, "query", call -> values(call, Dialect.PLUS));
        add(exports, "paths", call -> nodes(call, Dialect.PLUS, JsonPathModule::keysFromRoot));
        add(exports, "nodes", call -> nodes(call, Dialect.PLUS, node -> located(keysFromRoot(node), node)));

        add(exports, "rfc9535.query", call -> values(call, Dialect.RFC_9535));
        add(exports, "rfc9535.paths", call -> nodes(call, Dialect.RFC_9535, Node::path));
        add(exports, "rfc9535.nodes", call -> nodes(call, Dialect.RFC_9535, node -> located(node.path(), node)));
        add(
                exports,
                "rfc9535.compile",
                call -> JsonPath.cached(call.argument(0, "path").asString(), Dialect.RFC_9535)
                        .toString());

        add(
                exports,
                "template",
                call -> Template.cached(call.argument(1, "template").asString()).render(document(call), context(call)));
        exports.glue("jsonpath.js");
    }

    private static void add(Exports exports, String name, Exports.Function body) {
        exports.function(name, call -> {
            try {
                return body.call(call);
            } catch (JsonPathException e) {
                throw new ModuleException(
                        e instanceof JsonPathSyntaxException ? "SyntaxError" : "Error", String.valueOf(e.getMessage()));
            }
        });
    }

    /** Takes the document, the path and the result type, and then any of the rarer options in an object. */
    private static Object jsonPathPlus(Call call) {
        JsonPath path = path(call, Dialect.PLUS);
        Context<Object> context = call.argumentCount() > 3 ? withOptions(call) : context(call);
        Argument type = call.argument(2, "resultType");
        String resultType = type.asString();
        if (resultType.equals("value")) {
            return path.values(document(call), context);
        }
        Function<Node<Object>, Object> shape = switch (resultType) {
            case "path" -> PlusPaths::toPathString;
            case "pointer" -> Node::pointer;
            case "parent" -> JsonPathModule::parent;
            case "parentProperty" -> JsonPathModule::parentProperty;
            case "all" -> JsonPathModule::everything;
            default -> throw type.invalid("value, path, pointer, parent, parentProperty or all");
        };
        return path.nodes(document(call), context).stream().map(shape).toList();
    }

    private static Context<Object> withOptions(Call call) {
        Argument options = call.argument(3, "options");
        Context<Object> context = context(call);
        Argument sandbox = options.member("sandbox");
        if (!sandbox.isMissing()) {
            if (sandbox.value().kind() != ScriptValue.Kind.OBJECT) {
                throw sandbox.invalid("an object");
            }
            context = context.withVariables(sandbox.value()::member);
        }
        ScriptValue other = options.member("isOther").value();
        if (other.kind() == ScriptValue.Kind.FUNCTION) {
            context = context.withOtherType(
                    node -> other.call(node.value(), keysFromRoot(node), parent(node), parentProperty(node))
                            .asBoolean());
        }
        return options.member("ignoreEvalErrors").asBoolean() ? context.ignoringFilterErrors() : context;
    }

    private static List<Object> values(Call call, Dialect dialect) {
        return path(call, dialect).values(document(call), context(call));
    }

    private static List<Object> nodes(Call call, Dialect dialect, Function<Node<Object>, Object> shape) {
        return path(call, dialect).nodes(document(call), context(call)).stream()
                .map(shape)
                .toList();
    }

    private static Object document(Call call) {
        return call.argument(0, "json").value();
    }

    private static JsonPath path(Call call, Dialect dialect) {
        return JsonPath.cached(call.argument(1, "path").asString(), dialect);
    }

    private static Context<Object> context(Call call) {
        return Context.of(new ScriptTree(call));
    }

    private static List<String> segments(Call call) {
        return List.of(call.argument(0, "path").as(String[].class));
    }

    private static List<Object> keysFromRoot(Node<Object> node) {
        return Stream.concat(Stream.of("$"), node.keys().stream()).toList();
    }

    private static Object parent(Node<Object> node) {
        Node<Object> parent = node.parent();
        return parent == null ? Json.NULL : parent.value();
    }

    private static Object parentProperty(Node<Object> node) {
        return Objects.requireNonNullElse(node.property(), Json.NULL);
    }

    private static Map<String, Object> located(Object path, Node<Object> node) {
        Map<String, Object> result = new LinkedHashMap<>();
        result.put("path", path);
        result.put("value", node.value());
        return result;
    }

    private static Map<String, Object> everything(Node<Object> node) {
        Map<String, Object> result = located(PlusPaths.toPathString(node), node);
        result.put("parent", parent(node));
        result.put("parentProperty", parentProperty(node));
        if (node.isOneOfMany()) {
            result.put("hasArrExpr", true);
        }
        result.put("pointer", node.pointer());
        return result;
    }
}

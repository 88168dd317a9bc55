package dev.sluice.internal.standard.xhr;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.api.ModuleException;
import dev.sluice.api.ScriptValue;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.api.port.OutboundHttp.Header;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** The Java half of both {@code xhr} and {@code fetch}. */
public final class HttpCalls {
    /** Under an invocation's default timeout, so that the function gets to handle the failure. */
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(8);

    private static final Function<byte[], String> AS_UTF8 = HttpCalls::utf8;

    private HttpCalls() {}

    public static void define(Exports exports) {
        Map<Double, Runnable> abandoners = new ConcurrentHashMap<>();
        exports.asyncFunction("fetch", call -> send(call, abandoners));
        exports.function("abandon", call -> {
            Optional.ofNullable(abandoners.get(call.argument(0, "id").asNumber()))
                    .ifPresent(Runnable::run);
            return null;
        });
        exports.function("json", call -> parse(call.argument(0, "body").asString()));
        exports.function("stringify", call -> call.argument(0, "body").asJson().toString());
        exports.function("bytes", call -> call.argument(0, "body").asBytes());
    }

    /** Takes the URL, the script's options, and what the glue has made of them: header pairs, and text or bytes. With an id after those, the call can be abandoned. */
    private static CompletableFuture<Map<String, Object>> send(Call call, Map<Double, Runnable> abandoners) {
        Argument options = call.argument(1, "options");
        Argument method = options.member("method");
        Argument body = call.argument(3, "options.body");
        Function<byte[], String> decoder = decoder(options.member("encoding"));
        String redirect = redirect(options.member("redirect"));
        OutboundHttp.Request request = new OutboundHttp.Request(
                method.isMissing() ? "GET" : method.asString(),
                call.argument(0, "url").asString(),
                headers(call.argument(2, "options.headers")),
                body.isMissing() ? new byte[0] : body.asBytes(),
                timeout(options.member("timeout")),
                redirect.equals("follow"));
        CompletableFuture<OutboundHttp.Response> sent = call.ports().http().send(request);
        CompletableFuture<Map<String, Object>> reply = sent.thenApply(response -> {
            if (redirect.equals("error") && List.of(301, 302, 303, 307, 308).contains(response.status())) {
                throw new ModuleException("the reply is a redirect, and options.redirect is 'error'");
            }
            return toScript(response, decoder);
        });
        if (call.argumentCount() > 4) {
            double id = call.argument(4, "id").asNumber();
            abandoners.put(id, () -> {
                reply.completeExceptionally(new ModuleException("AbortError", "the call was aborted"));
                sent.cancel(false);
            });
            var _ = reply.whenComplete((_, _) -> abandoners.remove(id));
        }
        return reply;
    }

    private static List<Header> headers(Argument pairs) {
        List<Header> headers = new ArrayList<>();
        for (String[] pair : pairs.as(String[][].class)) {
            headers.add(new Header(pair[0], pair[1]));
        }
        return headers;
    }

    private static Duration timeout(Argument timeout) {
        double millis = timeout.isMissing() ? 0 : numeric(timeout);
        if (!(millis >= 0)) {
            throw timeout.invalid("a number of milliseconds");
        }
        return millis == 0 ? DEFAULT_TIMEOUT : Duration.ofMillis((int) Math.ceil(millis));
    }

    private static double numeric(Argument number) {
        boolean isDigits = number.value().kind() == ScriptValue.Kind.STRING
                && number.asString().matches("\\d{1,9}");
        return isDigits ? Integer.parseInt(number.asString()) : number.asNumber();
    }

    private static String redirect(Argument redirect) {
        String mode = redirect.isMissing() ? "follow" : redirect.asString();
        if (!List.of("follow", "manual", "error").contains(mode)) {
            throw redirect.invalid("'follow', 'manual' or 'error'");
        }
        return mode;
    }

    private static Function<byte[], String> decoder(Argument encoding) {
        return switch (encoding.isMissing() ? "utf8" : encoding.asString().toLowerCase(Locale.ROOT)) {
            case "utf8", "utf-8" -> AS_UTF8;
            case "latin1", "binary", "ascii", "iso-8859-1" -> bytes -> new String(bytes, ISO_8859_1);
            case "utf16le", "utf-16le", "ucs2" -> bytes -> new String(bytes, UTF_16LE);
            case "base64" -> Base64.getEncoder()::encodeToString;
            case "hex" -> HexFormat.of()::formatHex;
            default -> throw encoding.invalid("utf8, latin1, utf16le, base64 or hex");
        };
    }

    private static Map<String, Object> toScript(OutboundHttp.Response response, Function<byte[], String> decoder) {
        String text = decoder.apply(response.body());
        Map<String, Object> reply = new HashMap<>(Map.of(
                "status", response.status(),
                "statusText", response.statusText(),
                "url", response.url(),
                "redirected", response.redirected(),
                "text", text,
                "headers",
                        response.headers().stream()
                                .map(header -> List.of(header.name().toLowerCase(Locale.ROOT), header.value()))
                                .toList()));
        // Few scripts want the bytes, so they are copied in only when the text cannot give them back.
        if (!decoder.equals(AS_UTF8) || text.indexOf('\uFFFD') >= 0) {
            reply.put("bytes", response.body());
        }
        return reply;
    }

    private static String utf8(byte[] bytes) {
        return new String(bytes, UTF_8);
    }

    /** Unlike {@code JSON.parse}, this lets large integers keep their digits. */
    private static Json parse(String text) {
        try {
            return Json.parse(text.startsWith("\uFEFF") ? text.substring(1) : text);
        } catch (JsonSyntaxException e) {
            throw new ModuleException("SyntaxError", "the body is not JSON: " + e.getMessage());
        }
    }
}

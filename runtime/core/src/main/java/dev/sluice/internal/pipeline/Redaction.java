package dev.sluice.internal.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.internal.secrets.ServerCredentials;
import dev.sluice.internal.url.Percent;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes credentials out of events: the server's before a function sees one, and the client's too before it is stored. */
public final class Redaction {
    static final String AUTH = "auth";

    private static final String SIGNATURE = "signature";
    private static final String AUTHORIZATION = "authorization";
    private static final int MAX_SPELLINGS = 4;

    /** Made with the secret key. A parameter of that name in another form is some other service's. */
    private static final Pattern OWN_SIGNATURE = Pattern.compile("v2\\.[\\w-]{43}");

    private final ServerCredentials credentials;

    Redaction(ServerCredentials credentials) {
        this.credentials = credentials;
    }

    Event forFunctions(Event event) {
        return switch (event) {
            case Event.Message message -> message.from(forFunctions(message.sender()));
            case Event.Request request ->
                new Event.Request(
                        request.method(),
                        credentials.hide(request.path()),
                        shown(request.headers(), this::header),
                        request.body(),
                        forFunctions(request.sender()),
                        request.secure());
            case Event.Tick _, Event.ClosedWindow _ -> event;
        };
    }

    Event.Message forStorage(Event.Message event) {
        return event.from(withoutToken(forFunctions(event.sender())));
    }

    private Sender forFunctions(Sender sender) {
        String uri = hasCredential(sender) ? withQuery(sender.uri(), this::pair) : sender.uri();
        return Sender.of(
                credentials.hide(uri),
                shown(
                        sender.params(),
                        (name, value) -> opensServer(name, value) ? Mask.HIDDEN : credentials.hide(value)),
                sender.address(),
                credentials.hide(sender.origin()),
                credentials.hide(sender.userAgent()));
    }

    private Map<String, String> shown(Map<String, String> sent, BinaryOperator<String> valueOf) {
        if (sent.isEmpty()) {
            return sent;
        }
        Map<String, String> shown = new LinkedHashMap<>();
        sent.forEach((name, value) -> shown.put(credentials.hide(name), valueOf.apply(name, value)));
        return shown;
    }

    private boolean opensServer(String parameter, String value) {
        return (parameter.equals(AUTH) && credentials.include(value))
                || (parameter.equals(SIGNATURE) && OWN_SIGNATURE.matcher(value).matches());
    }

    private String pair(String pair) {
        String name = nameIn(pair);
        int equals = pair.indexOf('=');
        return isCredential(name) && opensServer(name, Percent.decode(pair.substring(equals + 1)))
                ? name + "=" + Mask.HIDDEN
                : pair;
    }

    private String header(String name, String value) {
        if (name.equals(AUTHORIZATION)) {
            String presented = afterScheme(value);
            String basic = fromBase64(presented);
            if (credentials.include(presented)
                    || credentials.include(basic.substring(basic.indexOf(':') + 1))
                    || !credentials.hide(basic).equals(basic)) {
                return value.substring(0, value.indexOf(' ') + 1) + Mask.HIDDEN;
            }
        }
        return credentials.hide(value);
    }

    private static String afterScheme(String authorization) {
        return authorization.substring(authorization.indexOf(' ') + 1).strip();
    }

    private static String fromBase64(String text) {
        try {
            return new String(Base64.getDecoder().decode(text), UTF_8);
        } catch (IllegalArgumentException notBase64) {
            return "";
        }
    }

    /** Without the parameters that carry credentials, whoever's they are. */
    static Sender withoutToken(Sender sender) {
        if (!hasCredential(sender)) {
            return sender;
        }
        Map<String, String> params = new LinkedHashMap<>(sender.params());
        params.keySet().removeIf(Redaction::isCredential);
        String uri =
                withQuery(sender.uri(), pair -> isCredential(nameIn(pair)) ? nameIn(pair) + "=" + Mask.HIDDEN : pair);
        return Sender.of(uri, params, sender.address(), sender.origin(), sender.userAgent());
    }

    private static boolean hasCredential(Sender sender) {
        return sender.params().containsKey(AUTH) || sender.params().containsKey(SIGNATURE);
    }

    private static boolean isCredential(String parameter) {
        return parameter.equals(AUTH) || parameter.equals(SIGNATURE);
    }

    private static String withQuery(String uri, UnaryOperator<String> changePair) {
        int start = uri.indexOf('?') + 1;
        return start == 0
                ? uri
                : Stream.of(uri.substring(start).split("&", -1))
                        .map(changePair)
                        .collect(Collectors.joining("&", uri.substring(0, start), ""));
    }

    /** The HTTP server's parser skips any equals signs before a name. */
    private static String nameIn(String pair) {
        int start = 0;
        while (pair.startsWith("=", start)) {
            start++;
        }
        int end = pair.indexOf('=', start);
        return Percent.decode(pair.substring(start, end < 0 ? pair.length() : end));
    }

    /** What a function has logged or thrown, without the token of the client who sent the event. */
    public static String hideToken(@Nullable Event event, String text) {
        if (event == null) {
            return text;
        }
        String parameter = event.sender().params().getOrDefault(AUTH, "");
        String header =
                event instanceof Event.Request request ? request.headers().getOrDefault(AUTHORIZATION, "") : "";
        if (parameter.isEmpty() && header.isEmpty()) {
            return text;
        }
        Mask mask = new Mask();
        mask.add(parameter);
        mask.add(afterScheme(header));

        // As the client spelt it in the address, where it may also have given more than one.
        String uri = event.sender().uri();
        Stream.of(uri.substring(uri.indexOf('?') + 1).split("&", -1))
                .filter(pair -> nameIn(pair).equals(AUTH))
                .limit(MAX_SPELLINGS)
                .forEach(pair -> mask.add(pair.substring(pair.indexOf('=') + 1)));
        return mask.hide(text);
    }
}

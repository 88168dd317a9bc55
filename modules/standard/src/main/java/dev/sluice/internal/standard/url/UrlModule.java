package dev.sluice.internal.standard.url;

import dev.sluice.api.Argument;
import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.url.Percent;
import dev.sluice.internal.url.WebUrl;
import java.util.Arrays;
import java.util.List;

/** Parses URLs and query strings. url.js holds the classes that scripts see. */
public final class UrlModule implements SluiceModule {
    private static final String UNSAFE_IN_FORMS = "!\"#$%&'()+,/:;<=>?@[\\]^`{|}~";

    @Override
    public String name() {
        return "url";
    }

    @Override
    public List<String> globals() {
        return List.of("URL", "URLSearchParams");
    }

    @Override
    public void define(Exports exports) {
        exports.function("parse", call -> {
            Argument base = call.argument(1, "base");
            WebUrl url = WebUrl.parse(call.argument(0, "url").asString(), base.isMissing() ? null : base.asString());
            return url == null
                    ? null
                    : Arrays.asList(
                            url.scheme(),
                            url.username(),
                            url.password(),
                            url.host(),
                            url.port(),
                            url.path(),
                            url.query(),
                            url.fragment());
        });
        exports.function(
                "pairs", call -> Percent.pairs(call.argument(0, "query").asString()));
        exports.function(
                "escape",
                call -> Percent.encode(call.argument(0, "text").asString(), UNSAFE_IN_FORMS)
                        .replace(' ', '+'));
        exports.glue("url.js");
    }
}

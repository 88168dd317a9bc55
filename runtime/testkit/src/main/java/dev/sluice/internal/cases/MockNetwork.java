package dev.sluice.internal.cases;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.pipeline.Network;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The whole network of one case. It holds no client, so nothing can fall through to the real one. */
final class MockNetwork implements Network {
    /** A null {@code method} matches any, and a star at the end of {@code url} matches any rest. */
    record Mock(@Nullable String method, String url, int status, Content reply) {
        static Mock read(YamlValue mock) {
            mock.allowOnly(List.of("method", "url", "reply"));
            Optional<YamlValue> reply = mock.get("reply");
            reply.ifPresent(given -> given.allowOnly(List.of("status", "headers", "body")));
            return new Mock(
                    Fields.method(mock).orElse(null),
                    Fields.required(mock, "url").text(),
                    reply.flatMap(given -> given.get("status"))
                            .map(Mock::readStatus)
                            .orElse(200),
                    reply.map(Content::read).orElse(Content.NONE));
        }

        private static int readStatus(YamlValue status) {
            if (status.count() < 200 || status.count() > 599) {
                throw status.error("'status' must be from 200 to 599");
            }
            return status.count();
        }

        boolean matches(OutboundHttp.Request request) {
            return (method == null || method.equalsIgnoreCase(request.method()))
                    && (url.endsWith("*")
                            ? request.url().startsWith(url.substring(0, url.length() - 1))
                            : request.url().equals(url));
        }
    }

    private final List<Mock> mocks;
    private final Set<String> unmocked = new LinkedHashSet<>();

    MockNetwork(List<Mock> mocks) {
        this.mocks = new ArrayList<>(mocks);
    }

    /** Mocks that match the same call answer in turn, and the last goes on answering. */
    @Override
    public synchronized CompletableFuture<OutboundHttp.Response> send(OutboundHttp.Request request, Terms terms) {
        List<Mock> matching =
                mocks.stream().filter(mock -> mock.matches(request)).toList();
        if (matching.isEmpty()) {
            String call = request.method() + " " + request.url();
            unmocked.add(call);
            return CompletableFuture.failedFuture(new ModuleException("no mock answers " + call));
        }
        Mock mock = matching.getFirst();
        if (matching.size() > 1) {
            mocks.remove(mock);
        }
        List<OutboundHttp.Header> headers = mock.reply().headers().entrySet().stream()
                .map(header -> new OutboundHttp.Header(header.getKey(), header.getValue()))
                .toList();
        return CompletableFuture.completedFuture(new OutboundHttp.Response(
                mock.status(), "", request.url(), headers, mock.reply().body().getBytes(UTF_8)));
    }

    /** The method and URL of each call that no mock answered. */
    synchronized List<String> unmocked() {
        return List.copyOf(unmocked);
    }
}

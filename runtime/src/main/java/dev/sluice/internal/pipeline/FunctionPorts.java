package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Channels;
import dev.sluice.api.port.Grants;
import dev.sluice.api.port.KeyValue;
import dev.sluice.api.port.Log;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.api.port.Ports;
import dev.sluice.api.port.Publisher;
import dev.sluice.api.port.Secrets;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.sandbox.Sender;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;

/** The ports of one run. Its publishes re-enter the pipeline, one hop further on. */
final class FunctionPorts implements Ports {
    private final Pipeline pipeline;
    private final Run run;
    private final int hops;
    private final Observer observer;
    private final AllowList allowed;

    FunctionPorts(Pipeline pipeline, Run run, int hops, Observer observer, AllowList allowed) {
        this.pipeline = pipeline;
        this.run = run;
        this.hops = hops;
        this.observer = observer;
        this.allowed = allowed;
    }

    @Override
    public Publisher publisher() {
        return this::send;
    }

    private CompletableFuture<Long> send(Publisher.Kind kind, String channel, Json message, Publisher.Options options) {
        if (hops >= Pipeline.MAX_HOPS) {
            return CompletableFuture.failedFuture(refuseHop(channel));
        }
        Publication publication = new Publication(Verb.of(kind), channel, message, options, Sender.LOCAL);
        if (PublishOperation.checkEnvelope(publication) == null) {
            observer.published(run, publication);
        }
        return pipeline.publish(publication, hops + 1, observer).thenApply(receipt -> switch (receipt) {
            case Receipt.Accepted accepted -> accepted.timetoken();
            case Refusal refusal -> throw new ModuleException(refusal.message());
        });
    }

    @Override
    public Channels channels() {
        return new FunctionChannels(pipeline.services(), channel -> {
            if (hops >= Pipeline.MAX_HOPS) {
                throw refuseHop(channel);
            }
            return pipeline.announcer(Sender.LOCAL, hops + 1, observer);
        });
    }

    @Override
    public Grants grants() {
        return pipeline.services().grants();
    }

    private ModuleException refuseHop(String channel) {
        String refusal = pipeline.refuseHop(channel);
        log().write(Log.Level.WARN, refusal);
        return new ModuleException(refusal);
    }

    @Override
    public Log log() {
        return (level, text) -> observer.logged(run, level, pipeline.mask().hide(text));
    }

    @Override
    public KeyValue keyValue() {
        return pipeline.services().keyValue();
    }

    @Override
    public Secrets secrets() {
        return name -> pipeline.services().secrets().get(name).thenApply(secret -> {
            secret.ifPresent(pipeline.mask()::add);
            return secret;
        });
    }

    @Override
    public OutboundHttp http() {
        return request -> pipeline.services().network().send(request, allowed);
    }

    @Override
    public InstantSource clock() {
        return pipeline.services().clock();
    }
}

package dev.sluice.internal.webhook;

import dev.sluice.internal.connector.ConnectorContext;
import dev.sluice.internal.connector.ConnectorProvider;
import dev.sluice.internal.connector.ConnectorSettings;
import dev.sluice.internal.connector.Intake;
import dev.sluice.internal.connector.SinkClient;
import dev.sluice.internal.connector.SourceClient;
import dev.sluice.internal.connector.WebContext;
import java.util.List;

/** Webhooks, which are only ever sinks. */
public final class WebhookProvider implements ConnectorProvider {
    @Override
    public List<String> prefixes() {
        return List.of("http://", "https://");
    }

    @Override
    public List<String> sourceKeys() {
        return List.of("topic");
    }

    @Override
    public List<String> sinkKeys() {
        return List.of("secret", "batch", "headers", "timeout");
    }

    @Override
    public void checkSource(ConnectorSettings settings) {
        throw settings.error(
                "url", "a webhook cannot be a source; to receive one, write a function with trigger: request");
    }

    @Override
    public void checkSink(ConnectorSettings settings) {
        var _ = WebhookSettings.read(settings);
    }

    @Override
    public boolean receives(ConnectorSettings source, ConnectorSettings sink, String topic) {
        return false;
    }

    @Override
    public SourceClient openSource(ConnectorSettings settings, ConnectorContext context, Intake intake) {
        throw new IllegalStateException("checkSource refuses every source");
    }

    @Override
    public SinkClient openSink(ConnectorSettings settings, ConnectorContext context) {
        WebhookClient client = new WebhookClient(WebhookSettings.read(settings), (WebContext) context);
        context.connected();
        return client;
    }
}

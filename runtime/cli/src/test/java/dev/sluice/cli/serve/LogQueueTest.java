package dev.sluice.cli.serve;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.sluice.testing.Waiting;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class LogQueueTest {
    @Test
    void saysHowManyLinesAStalledReaderCost() {
        LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
        CompletableFuture<Void> reading = new CompletableFuture<>();
        List<String> written = new CopyOnWriteArrayList<>();
        AppenderBase<ILoggingEvent> output = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                reading.join();
                written.add(event.getFormattedMessage());
            }
        };
        output.start();
        LogQueue queue = new LogQueue(context, 10, output);
        queue.start();
        for (int i = 0; i < 100; i++) {
            Level level = i % 2 == 0 ? Level.INFO : Level.ERROR;
            queue.doAppend(new LoggingEvent("", context.getLogger("test"), level, "line", null, null));
        }
        reading.complete(null);
        Waiting.until(() -> written.stream().anyMatch(line -> line.startsWith("Dropped")));
        queue.stop();
        assertThat(written)
                .contains("Dropped " + (100 - Collections.frequency(written, "line"))
                        + " lines of this log, which was read too slowly");
    }
}

package dev.sluice.cli.serve;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import dev.sluice.internal.observe.ServerLog;
import java.nio.charset.StandardCharsets;
import org.slf4j.LoggerFactory;

/** Sends the log to standard error. Logback finds this class as a service, which starts faster than reading XML. */
public final class LogSetup extends ContextAwareBase implements Configurator {

    private static final int QUEUE_LINES = 8192;

    private static final String CONSOLE = "console";

    enum Format {
        TEXT,
        JSON
    }

    @Override
    public ExecutionStatus configure(LoggerContext context) {
        PatternLayoutEncoder encoder = new PatternLayoutEncoder();
        encoder.setContext(context);
        encoder.setCharset(StandardCharsets.UTF_8);
        encoder.setPattern("%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %-5level %msg%n");
        encoder.start();

        ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
        console.setContext(context);
        console.setTarget("System.err");
        console.setEncoder(encoder);
        console.start();
        context.putObject(CONSOLE, console);

        LogQueue queue = new LogQueue(context, QUEUE_LINES, console);
        queue.start();

        Logger root = context.getLogger(Logger.ROOT_LOGGER_NAME);
        root.setLevel(Level.WARN);
        root.addAppender(queue);
        context.getLogger("dev.sluice").setLevel(Level.INFO);
        // It would log each message that it cannot check, which the publisher is told already.
        context.getLogger("com.networknt").setLevel(Level.OFF);
        // A connector reports these failures itself, once and not on every attempt.
        context.getLogger("io.vertx.mqtt").setLevel(Level.OFF);
        context.getLogger("org.apache.kafka").setLevel(Level.OFF);
        context.getLogger(ServerLog.LOGGER).setLevel(Level.DEBUG);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    /** To be called before anything is logged. */
    static void use(Format format) {
        LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
        if (format == Format.JSON) {
            LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
            encoder.setCharset(StandardCharsets.UTF_8);
            encoder.setLayout(new JsonLogLayout());
            @SuppressWarnings("unchecked") // It was put there by configure.
            ConsoleAppender<ILoggingEvent> console = (ConsoleAppender<ILoggingEvent>) context.getObject(CONSOLE);
            console.setEncoder(encoder);
        }
    }

    /** Writes out what is queued, and ends logging. */
    static void flush() {
        ((LoggerContext) LoggerFactory.getILoggerFactory()).stop();
    }
}

package dev.sluice.cli.serve;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.AppenderBase;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Stands between the server and its log, so that a stalled reader of the log never stalls the server. It drops what it
 * has no room for, and says how much once the reader is back.
 */
final class LogQueue extends AsyncAppender {
    private final AtomicLong dropped = new AtomicLong();

    LogQueue(LoggerContext context, int lines, Appender<ILoggingEvent> output) {
        setContext(context);
        setQueueSize(lines);
        setNeverBlock(true);
        Reporter reporter = new Reporter(context.getLogger(LogQueue.class), output);
        reporter.setContext(context);
        reporter.start();
        addAppender(reporter);
    }

    /** One caller at a time, so that the room that it finds is still there. The last fifth is for warnings and errors. */
    @Override
    protected synchronized void append(ILoggingEvent event) {
        int room = getRemainingCapacity();
        if (room == 0 || (room < getDiscardingThreshold() && isDiscardable(event))) {
            dropped.incrementAndGet();
        } else {
            super.append(event);
        }
    }

    /** It runs on the queue's thread, so what it says needs no room in the queue. */
    private final class Reporter extends AppenderBase<ILoggingEvent> {
        private final Logger logger;
        private final Appender<ILoggingEvent> output;
        private long linesSinceReport;

        Reporter(Logger logger, Appender<ILoggingEvent> output) {
            this.logger = logger;
            this.output = output;
        }

        @Override
        protected void append(ILoggingEvent event) {
            output.doAppend(event);
            linesSinceReport++;
            if (dropped.get() > 0 && (getNumberOfElementsInQueue() == 0 || linesSinceReport >= getQueueSize())) {
                linesSinceReport = 0;
                String text = "Dropped " + dropped.getAndSet(0) + " lines of this log, which was read too slowly";
                output.doAppend(new LoggingEvent(Logger.FQCN, logger, Level.WARN, text, null, null));
            }
        }

        @Override
        public void stop() {
            super.stop();
            output.stop();
        }
    }
}

package dev.sluice.internal.manifest;

import com.cronutils.model.CronType;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import org.jspecify.annotations.Nullable;

/** When an interval function runs. */
public sealed interface Schedule {
    /** The time of the next run, given when the last one ended. */
    Instant nextAfter(Instant lastEnded);

    record Every(Duration pause) implements Schedule {
        @Override
        public Instant nextAfter(Instant lastEnded) {
            return lastEnded.plus(pause);
        }
    }

    /** Five cron fields, in UTC. */
    record Cron(String expression, ExecutionTime times) implements Schedule {
        static Cron parse(String expression) {
            CronParser parser = new CronParser(CronDefinitionBuilder.instanceDefinitionFor(CronType.UNIX));
            ExecutionTime times = ExecutionTime.forCron(
                    parser.parse(CronText.normalized(expression)).validate());
            if (times.nextExecution(Instant.EPOCH.atZone(ZoneOffset.UTC)).isEmpty()) {
                throw new IllegalArgumentException("there is no such date");
            }
            return new Cron(expression, times);
        }

        @Override
        public Instant nextAfter(Instant lastEnded) {
            return times.nextExecution(lastEnded.atZone(ZoneOffset.UTC))
                    .map(ZonedDateTime::toInstant)
                    .orElseThrow();
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Cron cron && expression.equals(cron.expression);
        }

        @Override
        public int hashCode() {
            return expression.hashCode();
        }
    }
}

package dev.sluice.internal.graal;

import com.oracle.truffle.js.runtime.JSContext;
import com.oracle.truffle.js.runtime.JSRealm;
import java.text.FieldPosition;
import java.text.ParsePosition;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.SignStyle;
import java.time.temporal.ChronoField;
import java.util.Date;
import java.util.Locale;
import org.graalvm.shadowed.com.ibm.icu.text.DateFormat;
import org.graalvm.shadowed.com.ibm.icu.util.Calendar;

/**
 * Makes {@code Date} read and write text as it does in V8. The engine's own option for that also changes its syntax
 * errors and much else, and leaves its parser of dates as it is.
 */
final class EngineDates {
    private EngineDates() {}

    /** Call it in a context, before any script runs. */
    static void install() {
        JSRealm realm = JSRealm.get(null);
        JSContext shared = realm.getContext();
        if (!(shared.getEvaluator() instanceof EngineParsers)) {
            EngineFields.set(shared, "evaluator", new EngineParsers(shared.getEvaluator()));
        }
        EngineFields.set(realm, "jsDateToStringFormat", new WithZoneName(true));
        EngineFields.set(realm, "jsShortTimeFormat", new WithZoneName(false));
    }

    /** For {@code toString} and {@code toTimeString}, where the engine would abbreviate the name. */
    @SuppressWarnings({"serial", "JavaUtilDate"}) // The engine asks for this type.
    private static final class WithZoneName extends DateFormat {
        private final boolean withDay;

        WithZoneName(boolean withDay) {
            this.withDay = withDay;
        }

        @Override
        public StringBuffer format(Date date, StringBuffer out, FieldPosition position) {
            LocalDateTime time = LocalDateTime.ofInstant(Instant.ofEpochMilli(date.getTime()), ZoneOffset.UTC);
            if (withDay) {
                Layouts.DAY.formatTo(time, out);
            }
            Layouts.TIME.formatTo(time, out);
            return out.append(" GMT+0000 (Coordinated Universal Time)");
        }

        @Override
        public StringBuffer format(Calendar calendar, StringBuffer out, FieldPosition position) {
            return format(calendar.getTime(), out, position);
        }

        @Override
        public void parse(String text, Calendar calendar, ParsePosition position) {
            throw new UnsupportedOperationException("The engine only writes with this");
        }
    }

    /** Made when a date is first written. */
    private static final class Layouts {
        static final DateTimeFormatter DAY = new DateTimeFormatterBuilder()
                .appendPattern("EEE MMM dd ")
                .appendValue(ChronoField.YEAR, 4, 6, SignStyle.NORMAL)
                .appendLiteral(' ')
                .toFormatter(Locale.US);
        static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("HH:mm:ss", Locale.US);
    }
}

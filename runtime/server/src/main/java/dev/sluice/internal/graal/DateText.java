package dev.sluice.internal.graal;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads a date as V8 does, since that is what scripts were written against. The language defines only the ISO format.
 * Whatever does not fit it is read loosely: numbers fill the time, the offset or the day by the signs around them, and
 * words are ignored until the first number. Local time is UTC.
 */
final class DateText {
    private static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
    private static final Map<String, Integer> ZONES = Map.ofEntries(
            Map.entry("z", 0),
            Map.entry("ut", 0),
            Map.entry("utc", 0),
            Map.entry("gmt", 0),
            Map.entry("edt", -4),
            Map.entry("est", -5),
            Map.entry("cdt", -5),
            Map.entry("cst", -6),
            Map.entry("mdt", -6),
            Map.entry("mst", -7),
            Map.entry("pdt", -7),
            Map.entry("pst", -8));
    private static final int UNSET = -1;

    private final DateTokens in;

    /** The numbers of the day, in the order they were written. */
    private final int[] day = {1, 1, 1};

    /** Hour, minute, second and millisecond. */
    private final int[] time = new int[4];

    private int dayParts;
    private int timeParts;
    private int namedMonth = UNSET;
    private int halfOfDay = UNSET;
    private int offsetSign = 1;
    private int offsetHours = UNSET;
    private int offsetMinutes = UNSET;
    private boolean isIso;
    private boolean sawNumber;

    private DateText(String text) {
        in = new DateTokens(text);
    }

    /** Year, month from 0, day, hour, minute, second, millisecond and the offset in minutes. Null if it is no date. */
    static Integer @Nullable [] parse(String text) {
        DateText date = new DateText(text);
        return date.read() ? date.fields() : null;
    }

    private boolean read() {
        if (readIsoDay() && (in.atEnd() || in.seesLetter('t'))) {
            isIso = true;
            return in.atEnd() || readIsoTime();
        }
        sawNumber = dayParts > 0;
        boolean fits = true;
        while (fits && !in.atEnd()) {
            fits = readLoosely();
        }
        return fits;
    }

    /** If it fails partway, what it has read stands. */
    private boolean readIsoDay() {
        if (in.seesSign()) {
            int sign = in.sign();
            if (in.digits() != 6) {
                return false;
            }
            int year = in.number();
            if (year == 0 && sign < 0) {
                return false;
            }
            day[dayParts++] = sign * year;
        } else if (in.digits() == 4) {
            day[dayParts++] = in.number();
        } else {
            return false;
        }
        while (dayParts < 3 && in.take('-')) {
            int part = in.twoDigits(1, dayParts == 1 ? 12 : 31);
            if (part < 0) {
                return false;
            }
            day[dayParts++] = part;
        }
        return true;
    }

    private boolean readIsoTime() {
        in.skip();
        time[0] = in.twoDigits(0, 24);
        time[1] = in.take(':') ? in.twoDigits(0, 59) : UNSET;
        if (in.take(':')) {
            time[2] = in.twoDigits(0, 59);
            if (in.take('.')) {
                if (time[0] == 24 && in.digits() > 0) {
                    time[3] = in.number();
                } else {
                    time[3] = in.digits() == 0 ? UNSET : in.milliseconds();
                }
            }
        }
        if (in.seesLetter('z')) {
            in.skip();
        } else if (in.seesSign()) {
            offsetSign = in.sign();
            if (in.digits() == 4) {
                setOffset(in.number());
            } else {
                offsetHours = in.twoDigits(0, 23);
                offsetMinutes = in.take(':') ? in.twoDigits(0, 59) : UNSET;
            }
            if (!isBelow(offsetHours, 24) || !isBelow(offsetMinutes, 60)) {
                return false;
            }
        }
        return in.atEnd();
    }

    private boolean readLoosely() {
        if (in.digits() > 0) {
            sawNumber = true;
            return readAfter(in.number());
        } else if (in.seesWord()) {
            return readAfter(in.word());
        } else if (in.seesSign() && (timeParts > 0 || (offsetHours == 0 && offsetMinutes == 0))) {
            return readOffset();
        } else if (sawNumber && (in.seesSign() || in.sees(')'))) {
            return false;
        }
        in.skip();
        return true;
    }

    private boolean readAfter(int number) {
        if (in.take(':')) {
            if (in.take(':')) {
                return timeParts == 0 && addToTime(number) && addToTime(0);
            }
            in.take('.');
            return addToTime(number);
        }
        boolean continuesTime = timeParts > 0 && timeParts < 4 && number < (timeParts == 3 ? 1000 : 60);
        if (in.take('.') && continuesTime) {
            addToTime(number);
            if (in.digits() == 0) {
                return false;
            }
            endTime(in.milliseconds());
        } else if (offsetHours != UNSET && offsetMinutes == UNSET && number < 60) {
            offsetMinutes = number;
        } else if (continuesTime) {
            endTime(number);
            return in.atEnd() || in.seesBlank() || in.seesLetter('z') || in.seesSign();
        } else if (dayParts < 3) {
            day[dayParts++] = number;
            in.take('-');
        } else {
            return false;
        }
        return true;
    }

    private boolean readAfter(String word) {
        int month = word.length() < 3 ? UNSET : MONTHS.indexOf(word.substring(0, 3));
        Integer zone = ZONES.get(word);
        if (timeParts > 0 && (word.equals("am") || word.equals("pm"))) {
            halfOfDay = word.equals("am") ? 0 : 1;
        } else if (month >= 0) {
            namedMonth = month + 1;
            in.take('-');
        } else if (zone != null && sawNumber) {
            offsetSign = zone < 0 ? -1 : 1;
            setOffset(Math.abs(zone) * 100);
        } else {
            return !sawNumber && in.digits() == 0;
        }
        return true;
    }

    private boolean readOffset() {
        sawNumber = true;
        offsetSign = in.sign();
        int digits = in.digits();
        int number = in.number();
        if (in.sees(':')) {
            offsetHours = number;
            offsetMinutes = UNSET;
            return true;
        }
        setOffset(digits <= 2 ? number * 100 : number);
        return digits >= 1 && digits <= 4;
    }

    private void setOffset(int hhmm) {
        offsetHours = hhmm / 100;
        offsetMinutes = hhmm % 100;
    }

    private boolean addToTime(int part) {
        if (timeParts == time.length) {
            return false;
        }
        time[timeParts++] = part;
        return true;
    }

    private void endTime(int lastPart) {
        addToTime(lastPart);
        timeParts = time.length;
    }

    private Integer @Nullable [] fields() {
        // A first number that cannot be a day of the month is the year.
        boolean yearFirst = isIso || day[0] < 1 || day[0] > 31;
        int year = day[yearFirst ? 0 : namedMonth == UNSET ? 2 : 1];
        int month = namedMonth != UNSET ? namedMonth : day[yearFirst ? 1 : 0];
        int dayOfMonth = day[(yearFirst ? 1 : 0) + (namedMonth == UNSET ? 1 : 0)];
        if (!isIso && isBelow(year, 100)) {
            year += year < 50 ? 2000 : 1900;
        }
        int hour = halfOfDay == UNSET ? time[0] : time[0] > 12 ? UNSET : time[0] % 12 + 12 * halfOfDay;
        boolean isTime = (isBelow(hour, 24) && isBelow(time[1], 60) && isBelow(time[2], 60) && isBelow(time[3], 1000))
                || (hour == 24 && time[1] == 0 && time[2] == 0 && time[3] == 0);
        long offset = Math.max(0, offsetHours) * 60L + Math.max(0, offsetMinutes);
        if (dayParts == 0
                || !isBelow(month - 1, 12)
                || !isBelow(dayOfMonth - 1, 31)
                || !isTime
                || offset * 60 > Integer.MAX_VALUE) {
            return null;
        }
        // The engine's own arithmetic on an offset overflows, so it is taken from the minutes here.
        return new Integer[] {
            year, month - 1, dayOfMonth, hour, time[1] - offsetSign * (int) offset, time[2], time[3], 0
        };
    }

    private static boolean isBelow(int number, int limit) {
        return number >= 0 && number < limit;
    }
}

package dev.sluice.internal.manifest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScheduleTest {
    /** 1 March 2026 is a Sunday. */
    private static final Instant START = Instant.parse("2026-02-28T23:59:00Z");

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            0 0 * * SUN-THU       ; 01 02 03 04 05 08
            0 0 * * sun-tue,Fri   ; 01 02 03 06 08
            0 0 * * SUN-SAT/3     ; 01 04 07 08
            0 0 * * SUN/2         ; 01 03 05 07 08
            0 0 * * */2           ; 01 03 05 07 08
            0 0 * * 1/2           ; 01 02 04 06 08
            0 0 * * FRI-SUN       ; 01 06 07 08
            0 0 * * FRI-MON       ; 01 02 06 07 08 09
            0 0 * * 7-2           ; 01 02 03 08
            0 0 * * 0-7           ; 01 02 03 04 05 06 07 08
            0 0 * * SUN-SUN       ; 01 08
            0 0 * * SUN,7,0       ; 01 08
            0 0 3 * SUN-MON       ; 01 02 03 08
            0 0 30-2 NOV-MAR *    ; 01 02 30 31
            0 23-0 1,2 * *        ; 01 01 02 02
            @weekly               ; 01 08
            @daily                ; 01 02
            """)
    void runsOnTheseDaysOfMarch(String expression, String days) {
        Schedule schedule = Schedule.Cron.parse(expression);

        assertThat(Stream.iterate(schedule.nextAfter(START), schedule::nextAfter)
                        .limit(days.split(" ").length)
                        .map(time -> time.toString().replaceAll("2026-03-|T.*", "")))
                .containsExactly(days.split(" "));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0 0 * * SUN-8",
                "0 0 * * SUN-JAN",
                "0 0 * * 1-5/0",
                "0 0-24 * * *",
                "@reboot",
                "0 0 * *",
                "0 0 * * $1"
            })
    void refuses(String expression) {
        assertThatIllegalArgumentException().isThrownBy(() -> Schedule.Cron.parse(expression));
    }
}

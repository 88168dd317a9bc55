package dev.sluice.internal.outbound;

import static dev.sluice.internal.outbound.HostTurns.Priority.ADAPTIVE;
import static dev.sluice.internal.outbound.HostTurns.Priority.PATIENT;
import static dev.sluice.internal.outbound.HostTurns.Priority.URGENT;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.outbound.HostTurns.Turn;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HostTurnsTest {
    private long now;

    @Test
    void urgentCallsGoFirstAndTheRestInOrder() {
        HostTurns turns = new HostTurns(1, () -> now);
        Turn holder = turns.join("a", PATIENT);
        Turn adaptive = turns.join("a", ADAPTIVE);
        Turn patient = turns.join("a", PATIENT);
        Turn urgent = turns.join("a", URGENT);
        assertThat(turns.join("b", PATIENT).hasCome()).isTrue();
        for (Turn next : List.of(urgent, adaptive, patient)) {
            assertThat(next.hasCome()).isFalse();
            holder.close();
            assertThat(next.hasCome()).isTrue();
            holder = next;
        }
    }

    @Test
    void theWindowHoldsBackOnlyAdaptiveCalls() {
        HostTurns turns = new HostTurns(128, () -> now);
        assertThat(burst(turns, ADAPTIVE)).filteredOn(Turn::hasCome).hasSize(HostWindow.INITIAL);
        assertThat(burst(turns, PATIENT)).filteredOn(Turn::hasCome).hasSize(128 - HostWindow.INITIAL);
    }

    @Test
    void aWindowOutlastsABurstButNotALongRest() {
        HostTurns turns = new HostTurns(128, () -> now);
        burst(turns, ADAPTIVE).forEach(turn -> turn.answered(1, 1000));
        List<Turn> second = burst(turns, ADAPTIVE);
        assertThat(second).filteredOn(Turn::hasCome).hasSize(128);
        second.forEach(Turn::close);
        now += MINUTES.toNanos(1);
        assertThat(burst(turns, ADAPTIVE)).filteredOn(Turn::hasCome).hasSize(HostWindow.INITIAL);
    }

    @Test
    void theTableOfHostsIsBounded() {
        HostTurns turns = new HostTurns(1, () -> now);
        for (int i = 0; i < 2 * HostTurns.MAX_RESTING; i++) {
            turns.join("host" + i, ADAPTIVE).close();
        }
        assertThat(turns.hostsKnown()).isEqualTo(HostTurns.MAX_RESTING);
    }

    private static List<Turn> burst(HostTurns turns, HostTurns.Priority priority) {
        return Stream.generate(() -> turns.join("a", priority)).limit(200).toList();
    }
}

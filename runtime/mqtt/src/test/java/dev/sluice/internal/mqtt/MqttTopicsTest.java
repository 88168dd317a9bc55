package dev.sluice.internal.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MqttTopicsTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            a/#,          a,         true
            a/#,          +/b/c,     true
            a/+,          a/,        true
            a/+,          a,         false
            a/+,          a/b/c,     false
            a/+/c,        a/b/+,     true
            a/+/c,        a/b/d,     false
            +/+,          /a,        true
            '#',          $SYS/load, false
            +/load,       $SYS/#,    false
            $SYS/#,       $SYS/load, true
            $share/g/a/#, a/b,       true
            $share/g/a,   g/a,       false
            a,            A,         false
            """)
    void filtersOverlapIfSomeTopicMatchesBoth(String first, String second, boolean overlap) {
        assertThat(MqttTopics.overlap(first, second)).isEqualTo(overlap);
        assertThat(MqttTopics.overlap(second, first)).isEqualTo(overlap);
    }
}

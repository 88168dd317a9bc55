package dev.sluice.internal.standard;

import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BufferTest {
    @ParameterizedTest
    @ValueSource(strings = {"examples", "members", "generated"})
    void answersAsNodeDoes(String table) throws IOException {
        NodeTables.assertSameAnswers("buffer.mjs", table, "");
    }
}

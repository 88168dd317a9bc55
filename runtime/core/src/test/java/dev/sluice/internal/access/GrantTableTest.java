package dev.sluice.internal.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.store.memory.MemoryTable;
import org.junit.jupiter.api.Test;

class GrantTableTest {
    @Test
    void aFullTableRefusesOnlyNewGrants() {
        GrantTable table = new GrantTable(new MemoryTable(), () -> {}, 1);
        GrantTable.Line read = new GrantTable.Line(1, Long.MAX_VALUE);
        table.setGrant("key", Need.Kind.CHANNEL, "a", read).join();

        assertThatThrownBy(() -> table.setGrant("key", Need.Kind.CHANNEL, "b", read))
                .hasMessageContaining("grants already");
        table.setGrant("key", Need.Kind.CHANNEL, "a", new GrantTable.Line(0, 0)).join();
        table.setGrant("key", Need.Kind.CHANNEL, "b", read).join();
        assertThat(table.grant("key", Need.Kind.CHANNEL, "b")).isEqualTo(read);
    }
}

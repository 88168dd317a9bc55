package dev.sluice.internal.memory;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.util.List;
import java.util.Set;

/** The part of the heap that objects move to once they have outlived a minor collection. */
public final class OldGeneration {
    /** It is the only pool that supports a usage threshold. */
    private final List<MemoryPoolMXBean> pools = ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported())
            .toList();

    public long maxBytes() {
        return pools.stream().mapToLong(pool -> pool.getUsage().getMax()).sum();
    }

    /** Garbage included. */
    public long usedBytes() {
        return pools.stream().mapToLong(pool -> pool.getUsage().getUsed()).sum();
    }

    /** Whether every thread stops while it is collected, as with the serial and parallel collectors. */
    boolean isCollectedInOnePause() {
        return pools.stream()
                .anyMatch(pool -> Set.of("Tenured Gen", "PS Old Gen").contains(pool.getName()));
    }
}

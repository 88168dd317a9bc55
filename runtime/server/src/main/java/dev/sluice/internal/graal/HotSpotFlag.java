package dev.sluice.internal.graal;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.LongPredicate;

/**
 * One of HotSpot's numeric flags, which this can change while the JVM runs. It is found through the tables that HotSpot
 * exports for debuggers, and is trusted only if it holds the value that the JVM reports.
 */
@SuppressWarnings("restricted") // The launcher enables native access.
final class HotSpotFlag {
    private static final MemorySegment MEMORY = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    private final long address;
    private final long original;

    private HotSpotFlag(long address, long original) {
        this.address = address;
        this.original = original;
    }

    /** Nothing if this JVM has no such flag of 64 bits, or keeps its flags in another way. */
    static Optional<HotSpotFlag> named(String name) {
        try {
            long reported = Long.parseLong(ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                    .getVMOption(name)
                    .getValue());
            long address = addressOf(name, new Tables());
            return address % Long.BYTES == 0 && longAt(address) == reported
                    ? Optional.of(new HotSpotFlag(address, reported))
                    : Optional.empty();
        } catch (IllegalArgumentException | IllegalCallerException | NoSuchElementException e) {
            return Optional.empty();
        }
    }

    void set(long value) {
        MEMORY.set(ValueLayout.JAVA_LONG, address, value);
    }

    void restore() {
        set(original);
    }

    private static long addressOf(String name, Tables tables) {
        long flags = longAt(tables.field("flags", "Address"));
        long count = longAt(tables.field("numFlags", "Address"));
        long nameOffset = tables.field("_name", "Offset");
        long size = tables.flagSize();
        for (long flag = flags; flag < flags + count * size; flag += size) {
            if (name.equals(textAt(flag + nameOffset))) {
                return longAt(flag + tables.field("_addr", "Offset"));
            }
        }
        throw new NoSuchElementException(name);
    }

    private static long longAt(long address) {
        return MEMORY.get(ValueLayout.JAVA_LONG, address);
    }

    /** What the pointer at that address points to, or "" for none. */
    private static String textAt(long address) {
        long text = longAt(address);
        return text == 0 ? "" : MEMORY.getString(text);
    }

    /** HotSpot's descriptions of its own C++ types. Each is an array that ends with an entry that has no name. */
    private static final class Tables {
        private static final String FLAG_TYPE = "JVMFlag";

        private final SymbolLookup jvm = SymbolLookup.libraryLookup(
                Path.of(System.getProperty("java.home"), "lib", "server", System.mapLibraryName("jvm")),
                Arena.global());

        long field(String name, String property) {
            long nameOffset = variable("StructEntryFieldNameOffset");
            return find("Struct", entry -> name.equals(textAt(entry + nameOffset)), property);
        }

        long flagSize() {
            return find("Type", _ -> true, "Size");
        }

        private long find(String table, LongPredicate wanted, String property) {
            long stride = variable(table + "EntryArrayStride");
            long typeOffset = variable(table + "EntryTypeNameOffset");
            for (long entry = variable(table + "s"); longAt(entry + typeOffset) != 0; entry += stride) {
                if (FLAG_TYPE.equals(textAt(entry + typeOffset)) && wanted.test(entry)) {
                    return longAt(entry + variable(table + "Entry" + property + "Offset"));
                }
            }
            throw new NoSuchElementException(table);
        }

        private long variable(String name) {
            return longAt(jvm.findOrThrow("gHotSpotVM" + name).address());
        }
    }
}

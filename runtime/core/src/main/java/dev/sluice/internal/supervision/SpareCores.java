package dev.sluice.internal.supervision;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;

/**
 * Lends idle cores to functions that keep their sandboxes busy, and takes them back when the work falls off. A core
 * that the network, the store or the compiler is using is not idle, so a small function or a cold one gets none.
 * Only the watchdog's thread changes this.
 */
public final class SpareCores {
    static final int LOOKS_IN_A_ROUND = 20;

    /** A burst is over sooner than this, and keeps to one sandbox and so to one set of globals. */
    static final int ROUNDS_BEFORE_LENDING = 10;

    /** Of one sandbox's time. */
    private static final double SATURATED = 0.85;

    /** With less than this to gain, one more sandbox costs as much in hand-overs as it brings. */
    private static final double WORTHWHILE_CORES = 0.35;

    /** One version of a function. */
    interface Borrower {
        String name();

        /** How many sandboxes share its work evenly. */
        int width();

        void setWidth(int width);
    }

    private final int cores;
    private final DoubleSupplier machineLoad;
    private final Map<Borrower, Integer> busyLooks = new HashMap<>();
    private final Set<Borrower> borrowers = new HashSet<>();

    // By name, so that a function need not prove its need again after a deployment.
    private final Map<String, Integer> busyRounds = new HashMap<>();
    private final Map<String, Integer> provenWidths = new ConcurrentHashMap<>();

    private int looks;
    private boolean loadIsRecent;

    /** @param machineLoad the share of all cores that was in use since it was last asked, or less than 0 if unknown */
    SpareCores(int cores, DoubleSupplier machineLoad) {
        this.cores = cores;
        this.machineLoad = machineLoad;
    }

    public static SpareCores ofMachine() {
        return new SpareCores(
                Runtime.getRuntime().availableProcessors(),
                () -> ((OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getCpuLoad());
    }

    public static SpareCores none() {
        return new SpareCores(1, () -> 1);
    }

    /** How many sandboxes the function has lately kept busy. */
    int provenWidth(String name) {
        return provenWidths.getOrDefault(name, 1);
    }

    /** One of the function's sandboxes has work waiting. */
    void noteBusy(Borrower function) {
        busyLooks.merge(function, 1, Integer::sum);
    }

    /** The watchdog has seen every sandbox once more. */
    void endLook() {
        if (++looks < LOOKS_IN_A_ROUND) {
            return;
        }
        countBusyRounds();
        borrowers.removeIf(this::takeBackUnused);
        Borrower neediest = busyLooks.keySet().stream()
                .filter(function -> function.width() < cores
                        && busySandboxes(function) >= SATURATED * function.width()
                        && busyRounds.getOrDefault(function.name(), 0) >= ROUNDS_BEFORE_LENDING)
                .min(Comparator.comparingInt(Borrower::width))
                .orElse(null);
        if (neediest != null && (idleCores() >= WORTHWHILE_CORES || neediest.width() < provenWidth(neediest.name()))) {
            neediest.setWidth(neediest.width() + 1);
            provenWidths.merge(neediest.name(), neediest.width(), Math::max);
            borrowers.add(neediest);
        }
        loadIsRecent = neediest != null;
        busyLooks.clear();
        looks = 0;
    }

    /** Up by one for a busy round and down by one for any other, so that a short lull does not undo it all. */
    private void countBusyRounds() {
        Set<String> busy = busyLooks.keySet().stream()
                .filter(function -> busySandboxes(function) >= SATURATED)
                .map(Borrower::name)
                .collect(Collectors.toSet());
        busy.forEach(name -> busyRounds.putIfAbsent(name, 0));
        busyRounds.replaceAll(
                (name, rounds) -> Math.min(3 * ROUNDS_BEFORE_LENDING, rounds + (busy.contains(name) ? 1 : -1)));
        busyRounds.values().removeIf(rounds -> rounds == 0);
        provenWidths.keySet().removeIf(name -> busyRounds.getOrDefault(name, 0) < ROUNDS_BEFORE_LENDING);
    }

    /** Says whether it has given all back. */
    private boolean takeBackUnused(Borrower function) {
        if (busySandboxes(function) < SATURATED * (function.width() - 1)) {
            function.setWidth(function.width() - 1);
        }
        return function.width() == 1;
    }

    /** On average over the round. */
    private double busySandboxes(Borrower function) {
        return (double) busyLooks.getOrDefault(function, 0) / LOOKS_IN_A_ROUND;
    }

    /** Asking takes a while, so it is done only when it matters. The first answer is then about times long past. */
    private double idleCores() {
        double load = machineLoad.getAsDouble();
        return loadIsRecent && load >= 0 ? cores * (1 - load) : 0;
    }
}

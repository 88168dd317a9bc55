package dev.sluice.internal.cases;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/** Gives as many expected entries as can be an actual item of their own, whatever the order of either. */
final class Pairing {
    private static final int UNPAIRED = -1;

    private final BiPredicate<Integer, Integer> fits;
    private final int[] entryOfItem;
    private final List<Integer> unmet = new ArrayList<>();

    /** {@code fits} is given the index of an entry and that of an item. */
    Pairing(int entries, int items, BiPredicate<Integer, Integer> fits) {
        this.fits = fits;
        entryOfItem = new int[items];
        Arrays.fill(entryOfItem, UNPAIRED);
        for (int entry = 0; entry < entries; entry++) {
            if (!pair(entry, new BitSet())) {
                unmet.add(entry);
            }
        }
    }

    /** The entries that got no item. */
    List<Integer> unmet() {
        return unmet;
    }

    /** The items that no entry took. */
    IntStream spare() {
        return IntStream.range(0, entryOfItem.length).filter(item -> entryOfItem[item] == UNPAIRED);
    }

    /** Moves a looser entry on to another item if it is in the way. */
    private boolean pair(int entry, BitSet tried) {
        for (int item = 0; item < entryOfItem.length; item++) {
            if (!tried.get(item) && fits.test(entry, item)) {
                tried.set(item);
                if (entryOfItem[item] == UNPAIRED || pair(entryOfItem[item], tried)) {
                    entryOfItem[item] = entry;
                    return true;
                }
            }
        }
        return false;
    }
}

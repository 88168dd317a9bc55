package dev.sluice.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.BitSet;

/** The orders that have reached some place. One is out of order if it first comes after a later one of its customer. */
final class OrderTally {
    static final int CUSTOMERS = 1000;

    /** The number of an order that only marks the end. */
    static final int END = -1;

    private final BitSet seen = new BitSet();
    private final int[] latest = new int[CUSTOMERS];
    int duplicates;
    int outOfOrder;
    int ends;

    void add(JsonNode order) {
        int number = order.path("orderId").intValue();
        if (!order.has("total")) {
            throw new IllegalStateException("The function has not changed " + order);
        } else if (number == END) {
            ends++;
        } else if (seen.get(number)) {
            duplicates++;
        } else {
            seen.set(number);
            outOfOrder += number < latest[number % CUSTOMERS] ? 1 : 0;
            latest[number % CUSTOMERS] = Math.max(number, latest[number % CUSTOMERS]);
        }
    }

    long missingOf(BitSet accepted) {
        return accepted.stream().filter(number -> !seen.get(number)).count();
    }
}

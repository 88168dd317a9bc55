package dev.sluice.internal.access;

import java.util.Optional;

/** What one kind of credential allows at this moment. Any thread may ask. */
interface Rights {
    long FOR_GOOD = Long.MAX_VALUE;

    /** Until when, in Unix milliseconds, the need is met. A time that has passed means that it is not. */
    long until(Need need);

    /** Why a need is not met. */
    default Denied refusal(Need need) {
        return new Denied(true, "this credential does not allow " + need);
    }

    /** The only user id that the credential may act as. */
    default Optional<String> user() {
        return Optional.empty();
    }
}

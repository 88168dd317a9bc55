/** Delivery of committed messages to subscribers. */
@NullMarked
package dev.sluice.internal.channels;

import org.jspecify.annotations.NullMarked;

/** Delivery of committed messages to subscribers. */
@NullMarked
package dev.sluice.channels;

import org.jspecify.annotations.NullMarked;

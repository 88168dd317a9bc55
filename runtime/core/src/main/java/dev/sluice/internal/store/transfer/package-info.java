/** Moves data between backends, by way of a file. */
@NullMarked
package dev.sluice.internal.store.transfer;

import org.jspecify.annotations.NullMarked;

/** Stand-ins for a backend, for commands that keep nothing. */
@NullMarked
package dev.sluice.internal.store.memory;

import org.jspecify.annotations.NullMarked;

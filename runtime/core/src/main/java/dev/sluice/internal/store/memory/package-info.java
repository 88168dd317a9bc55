/** The backend that lasts as long as the process, and the parts of it that commands with no server use. */
@NullMarked
package dev.sluice.internal.store.memory;

import org.jspecify.annotations.NullMarked;

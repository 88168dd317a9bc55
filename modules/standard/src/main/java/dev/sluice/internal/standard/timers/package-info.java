/** The global timers. */
@NullMarked
package dev.sluice.internal.standard.timers;

import org.jspecify.annotations.NullMarked;

/** The global timers. */
@NullMarked
package dev.sluice.standard.timers;

import org.jspecify.annotations.NullMarked;

/** Sluice inside a Java program. Start at {@link dev.sluice.Sluice}. */
@NullMarked
package dev.sluice;

import org.jspecify.annotations.NullMarked;

/** GraalJS as a script engine. No other package knows it. */
@NullMarked
package dev.sluice.internal.graal;

import org.jspecify.annotations.NullMarked;

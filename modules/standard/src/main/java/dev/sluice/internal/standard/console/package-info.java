/** The {@code console} module. */
@NullMarked
package dev.sluice.internal.standard.console;

import org.jspecify.annotations.NullMarked;

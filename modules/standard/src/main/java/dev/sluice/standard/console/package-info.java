/** The {@code console} module. */
@NullMarked
package dev.sluice.standard.console;

import org.jspecify.annotations.NullMarked;

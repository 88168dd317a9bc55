/** The {@code vault} module. */
@NullMarked
package dev.sluice.standard.vault;

import org.jspecify.annotations.NullMarked;

/** The {@code vault} module. */
@NullMarked
package dev.sluice.internal.standard.vault;

import org.jspecify.annotations.NullMarked;

/** The {@code crypto} module. */
@NullMarked
package dev.sluice.standard.crypto;

import org.jspecify.annotations.NullMarked;

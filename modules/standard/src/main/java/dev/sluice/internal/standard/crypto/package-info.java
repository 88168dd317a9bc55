/** The {@code crypto} module. */
@NullMarked
package dev.sluice.internal.standard.crypto;

import org.jspecify.annotations.NullMarked;

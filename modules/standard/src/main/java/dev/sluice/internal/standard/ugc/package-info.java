/** The {@code ugc} module. */
@NullMarked
package dev.sluice.internal.standard.ugc;

import org.jspecify.annotations.NullMarked;

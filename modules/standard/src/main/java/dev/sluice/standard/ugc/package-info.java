/** The {@code ugc} module. */
@NullMarked
package dev.sluice.standard.ugc;

import org.jspecify.annotations.NullMarked;

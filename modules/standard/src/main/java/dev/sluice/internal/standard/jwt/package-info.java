/** The {@code jwt} module. */
@NullMarked
package dev.sluice.internal.standard.jwt;

import org.jspecify.annotations.NullMarked;

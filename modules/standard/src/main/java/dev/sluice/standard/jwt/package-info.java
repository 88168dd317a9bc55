/** The {@code jwt} module. */
@NullMarked
package dev.sluice.standard.jwt;

import org.jspecify.annotations.NullMarked;

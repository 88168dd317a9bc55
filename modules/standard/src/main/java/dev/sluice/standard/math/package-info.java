/** The {@code advanced_math} module. */
@NullMarked
package dev.sluice.standard.math;

import org.jspecify.annotations.NullMarked;

/** The {@code advanced_math} module. */
@NullMarked
package dev.sluice.internal.standard.math;

import org.jspecify.annotations.NullMarked;

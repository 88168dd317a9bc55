/** The {@code utils} module. */
@NullMarked
package dev.sluice.internal.standard.utils;

import org.jspecify.annotations.NullMarked;

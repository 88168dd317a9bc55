/** The {@code utils} module. */
@NullMarked
package dev.sluice.standard.utils;

import org.jspecify.annotations.NullMarked;

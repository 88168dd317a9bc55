/** The {@code jsonpath} module. */
@NullMarked
package dev.sluice.internal.standard.jsonpath;

import org.jspecify.annotations.NullMarked;

/** The {@code jsonpath} module. */
@NullMarked
package dev.sluice.standard.jsonpath;

import org.jspecify.annotations.NullMarked;

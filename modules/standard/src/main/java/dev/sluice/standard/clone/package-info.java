/** The global {@code structuredClone}. */
@NullMarked
package dev.sluice.standard.clone;

import org.jspecify.annotations.NullMarked;

/** The global {@code structuredClone}. */
@NullMarked
package dev.sluice.internal.standard.clone;

import org.jspecify.annotations.NullMarked;

/** The globals for bytes and text: {@code Buffer}, {@code TextEncoder} and the like. */
@NullMarked
package dev.sluice.internal.standard.buffer;

import org.jspecify.annotations.NullMarked;

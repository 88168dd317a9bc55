/** The globals {@code URL} and {@code URLSearchParams}. */
@NullMarked
package dev.sluice.internal.standard.url;

import org.jspecify.annotations.NullMarked;

/** The sink for {@code http://} and {@code https://}. */
@NullMarked
package dev.sluice.internal.webhook;

import org.jspecify.annotations.NullMarked;

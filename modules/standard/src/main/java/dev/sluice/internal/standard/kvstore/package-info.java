/** The {@code kvstore} module. */
@NullMarked
package dev.sluice.internal.standard.kvstore;

import org.jspecify.annotations.NullMarked;

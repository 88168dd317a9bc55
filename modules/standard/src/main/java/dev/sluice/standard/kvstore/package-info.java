/** The {@code kvstore} module. */
@NullMarked
package dev.sluice.standard.kvstore;

import org.jspecify.annotations.NullMarked;

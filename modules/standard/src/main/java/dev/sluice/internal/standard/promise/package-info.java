/** The {@code promise} module. */
@NullMarked
package dev.sluice.internal.standard.promise;

import org.jspecify.annotations.NullMarked;

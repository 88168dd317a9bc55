/** The {@code promise} module. */
@NullMarked
package dev.sluice.standard.promise;

import org.jspecify.annotations.NullMarked;

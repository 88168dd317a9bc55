/** The {@code uuid} module. */
@NullMarked
package dev.sluice.internal.standard.uuid;

import org.jspecify.annotations.NullMarked;

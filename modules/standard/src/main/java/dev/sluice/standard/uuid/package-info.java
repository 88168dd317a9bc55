/** The {@code uuid} module. */
@NullMarked
package dev.sluice.standard.uuid;

import org.jspecify.annotations.NullMarked;

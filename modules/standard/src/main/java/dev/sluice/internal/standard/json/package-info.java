/** The {@code json} module. */
@NullMarked
package dev.sluice.internal.standard.json;

import org.jspecify.annotations.NullMarked;

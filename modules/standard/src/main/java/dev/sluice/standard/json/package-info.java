/** The {@code json} module. */
@NullMarked
package dev.sluice.standard.json;

import org.jspecify.annotations.NullMarked;

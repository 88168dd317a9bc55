/** The {@code xhr} module and the global {@code fetch}. */
@NullMarked
package dev.sluice.internal.standard.xhr;

import org.jspecify.annotations.NullMarked;

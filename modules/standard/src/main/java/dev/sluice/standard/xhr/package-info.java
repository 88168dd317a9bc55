/** The {@code xhr} module and the global {@code fetch}. */
@NullMarked
package dev.sluice.standard.xhr;

import org.jspecify.annotations.NullMarked;

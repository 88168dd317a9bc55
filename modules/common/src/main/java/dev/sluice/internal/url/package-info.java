/** URLs as the WHATWG standard reads them, for scripts and for the outbound client alike. */
@NullMarked
package dev.sluice.internal.url;

import org.jspecify.annotations.NullMarked;

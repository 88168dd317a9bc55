/** The {@code pubnub} module. */
@NullMarked
package dev.sluice.standard.pubnub;

import org.jspecify.annotations.NullMarked;

/** The {@code pubnub} module. */
@NullMarked
package dev.sluice.internal.standard.pubnub;

import org.jspecify.annotations.NullMarked;

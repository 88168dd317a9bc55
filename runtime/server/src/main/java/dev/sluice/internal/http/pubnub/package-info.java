/** PubNub's client protocol, translated to and from the pipeline. */
@NullMarked
package dev.sluice.internal.http.pubnub;

import org.jspecify.annotations.NullMarked;

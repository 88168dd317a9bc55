/** PubNub's client protocol, translated to and from the pipeline. */
@NullMarked
package dev.sluice.http.pubnub;

import org.jspecify.annotations.NullMarked;

/** Observers of the pipeline: metrics, recent logs and traces. */
@NullMarked
package dev.sluice.internal.observe;

import org.jspecify.annotations.NullMarked;

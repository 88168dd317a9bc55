/** Messages that are published later. */
@NullMarked
package dev.sluice.internal.standard.scheduler;

import org.jspecify.annotations.NullMarked;

/** Threads that their owners can wait for, and ways to keep work in order. */
@NullMarked
package dev.sluice.internal.concurrent;

import org.jspecify.annotations.NullMarked;

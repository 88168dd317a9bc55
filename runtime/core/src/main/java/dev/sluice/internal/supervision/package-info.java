/** Sandboxes on threads of this process: their queues, their budgets and the watchdog. It knows no engine. */
@NullMarked
package dev.sluice.internal.supervision;

import org.jspecify.annotations.NullMarked;

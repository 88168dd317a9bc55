/** Sandboxes in supervised child processes, behind the same boundary over a local socket. */
@NullMarked
package dev.sluice.internal.process;

import org.jspecify.annotations.NullMarked;

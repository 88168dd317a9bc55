/** Sandboxes as GraalJS contexts in this process. No other package knows GraalJS. */
@NullMarked
package dev.sluice.sandbox.graal;

import org.jspecify.annotations.NullMarked;

/** A server's versions of its project, and which of them runs. */
@NullMarked
package dev.sluice.internal.deploy;

import org.jspecify.annotations.NullMarked;

/** Who may do what. Every transport asks a {@link dev.sluice.internal.access.Caller}, and no answer waits for the store. */
@NullMarked
package dev.sluice.internal.access;

import org.jspecify.annotations.NullMarked;

/** Who may do what. Every transport asks a {@link dev.sluice.access.Caller}, and no answer waits for the store. */
@NullMarked
package dev.sluice.access;

import org.jspecify.annotations.NullMarked;

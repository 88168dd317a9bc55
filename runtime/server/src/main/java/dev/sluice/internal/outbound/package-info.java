/** HTTP requests from functions, and the guard on where they may go. */
@NullMarked
package dev.sluice.internal.outbound;

import org.jspecify.annotations.NullMarked;

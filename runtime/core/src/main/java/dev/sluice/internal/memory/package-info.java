/** The one account of the bytes that the server holds for clients and functions. */
@NullMarked
package dev.sluice.internal.memory;

import org.jspecify.annotations.NullMarked;

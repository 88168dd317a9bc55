/** Channel names and the patterns that match channels and request paths. */
@NullMarked
package dev.sluice.internal.names;

import org.jspecify.annotations.NullMarked;

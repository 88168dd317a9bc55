/** Channel names and the patterns that match channels and request paths. */
@NullMarked
package dev.sluice.names;

import org.jspecify.annotations.NullMarked;

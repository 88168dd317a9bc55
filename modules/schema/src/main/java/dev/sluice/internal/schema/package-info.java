/** JSON Schema that reads no network and cannot be hung by a pattern. Channels and the json module share it. */
@NullMarked
package dev.sluice.internal.schema;

import org.jspecify.annotations.NullMarked;

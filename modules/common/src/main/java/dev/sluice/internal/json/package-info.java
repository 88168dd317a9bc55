/** Reading and writing JSON with Jackson, which is set up here and nowhere else. */
@NullMarked
package dev.sluice.internal.json;

import org.jspecify.annotations.NullMarked;

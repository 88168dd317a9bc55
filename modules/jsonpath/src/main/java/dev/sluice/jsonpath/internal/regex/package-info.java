/** Regular expressions that cannot run away. */
@NullMarked
package dev.sluice.jsonpath.internal.regex;

import org.jspecify.annotations.NullMarked;

/** The parser of JSONPath Plus, and the part of JavaScript that its filters allow. */
@NullMarked
package dev.sluice.jsonpath.internal.plus;

import org.jspecify.annotations.NullMarked;

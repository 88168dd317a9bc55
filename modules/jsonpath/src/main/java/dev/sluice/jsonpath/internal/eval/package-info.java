/** What all dialects share. Each parser produces a chain of selectors, with expressions inside its filters. Evaluation
 * pushes one value at a time down that chain, so it builds no lists between segments and can stop at the first match. */
@NullMarked
package dev.sluice.jsonpath.internal.eval;

import org.jspecify.annotations.NullMarked;

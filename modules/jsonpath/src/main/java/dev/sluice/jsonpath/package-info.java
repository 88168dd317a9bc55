/**
 * JSONPath in three dialects, over Jackson nodes or any other {@link dev.sluice.jsonpath.Tree}. Start at {@link
 * dev.sluice.jsonpath.JsonPath}.
 *
 * <p>Each dialect has a parser, and all parsers produce the same thing: a chain of selectors, with expressions inside
 * its filters. Evaluation pushes one value at a time down that chain, so it builds no lists between segments and can
 * stop at the first match.
 */
@NullMarked
package dev.sluice.jsonpath;

import org.jspecify.annotations.NullMarked;

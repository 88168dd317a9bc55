/**
 * JSONPath in three dialects, over Jackson nodes or any other {@link dev.sluice.jsonpath.Tree}. Start at {@link
 * dev.sluice.jsonpath.JsonPath}.
 */
@NullMarked
package dev.sluice.jsonpath;

import org.jspecify.annotations.NullMarked;

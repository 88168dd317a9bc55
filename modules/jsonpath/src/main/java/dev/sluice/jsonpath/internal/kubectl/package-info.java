/** The parser and the selectors of kubectl's templates. */
@NullMarked
package dev.sluice.jsonpath.internal.kubectl;

import org.jspecify.annotations.NullMarked;

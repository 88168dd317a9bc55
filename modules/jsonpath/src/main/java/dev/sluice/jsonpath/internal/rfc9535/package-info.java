/** The parser and the functions of RFC 9535. */
@NullMarked
package dev.sluice.jsonpath.internal.rfc9535;

import org.jspecify.annotations.NullMarked;

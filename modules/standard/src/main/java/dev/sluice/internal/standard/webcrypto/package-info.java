/** Web Crypto. The JavaScript holds the standard's rules, and the Java does the arithmetic. */
@NullMarked
package dev.sluice.internal.standard.webcrypto;

import org.jspecify.annotations.NullMarked;

/** The secrets that functions read, and the masking of them in logs. */
@NullMarked
package dev.sluice.internal.secrets;

import org.jspecify.annotations.NullMarked;

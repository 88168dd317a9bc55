/** The {@code codec/*} modules. */
@NullMarked
package dev.sluice.internal.standard.codec;

import org.jspecify.annotations.NullMarked;

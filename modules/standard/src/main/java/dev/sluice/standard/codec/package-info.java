/** The {@code codec/*} modules. */
@NullMarked
package dev.sluice.standard.codec;

import org.jspecify.annotations.NullMarked;

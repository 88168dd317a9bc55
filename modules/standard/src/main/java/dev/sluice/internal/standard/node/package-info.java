/** Node's own modules: {@code node:buffer} and {@code node:crypto}. */
@NullMarked
package dev.sluice.internal.standard.node;

import org.jspecify.annotations.NullMarked;

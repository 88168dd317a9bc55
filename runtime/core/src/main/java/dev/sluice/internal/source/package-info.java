/** Turns what users write into what the engine runs: TypeScript, npm packages, and the source maps that lead back. */
@NullMarked
package dev.sluice.internal.source;

import org.jspecify.annotations.NullMarked;

/** Benchmarks. bench/run starts them, in the root of the checkout. */
@NullMarked
package dev.sluice.bench;

import org.jspecify.annotations.NullMarked;

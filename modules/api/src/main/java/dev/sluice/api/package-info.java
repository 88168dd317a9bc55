/**
 * What a module implements. Start at {@link dev.sluice.api.SluiceModule}.
 *
 * <p>A module implements {@code SluiceModule} and nothing else here: Sluice implements the other interfaces, and may
 * add methods to them.
 */
@NullMarked
package dev.sluice.api;

import org.jspecify.annotations.NullMarked;

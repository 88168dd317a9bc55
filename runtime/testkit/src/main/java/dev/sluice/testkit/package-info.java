/** Sluice in JUnit tests. Start at {@link dev.sluice.testkit.SluiceExtension}. */
@NullMarked
package dev.sluice.testkit;

import org.jspecify.annotations.NullMarked;

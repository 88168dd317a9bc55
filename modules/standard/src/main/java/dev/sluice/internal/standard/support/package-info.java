/** What several modules need. It is not a module, and no part of the public interface. */
@NullMarked
package dev.sluice.internal.standard.support;

import org.jspecify.annotations.NullMarked;

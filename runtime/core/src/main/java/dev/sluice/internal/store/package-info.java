/** What a backend provides. */
@NullMarked
package dev.sluice.internal.store;

import org.jspecify.annotations.NullMarked;

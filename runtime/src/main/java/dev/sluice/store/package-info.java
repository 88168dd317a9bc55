/** What a backend provides. The implementations are in the packages below this one. */
@NullMarked
package dev.sluice.store;

import org.jspecify.annotations.NullMarked;

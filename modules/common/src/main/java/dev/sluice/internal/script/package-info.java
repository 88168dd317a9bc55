/** What the engine and the standard modules agree on, beyond the API that all modules have. */
@NullMarked
package dev.sluice.internal.script;

import org.jspecify.annotations.NullMarked;

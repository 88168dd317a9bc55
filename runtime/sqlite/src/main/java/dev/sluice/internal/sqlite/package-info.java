/** The default backend: one SQLite database in a folder. */
@NullMarked
package dev.sluice.internal.sqlite;

import org.jspecify.annotations.NullMarked;

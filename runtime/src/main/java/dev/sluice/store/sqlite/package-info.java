/** The default backend: one SQLite database in a folder. */
@NullMarked
package dev.sluice.store.sqlite;

import org.jspecify.annotations.NullMarked;

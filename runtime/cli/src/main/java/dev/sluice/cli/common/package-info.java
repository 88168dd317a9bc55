/** What several commands share. */
@NullMarked
package dev.sluice.cli.common;

import org.jspecify.annotations.NullMarked;

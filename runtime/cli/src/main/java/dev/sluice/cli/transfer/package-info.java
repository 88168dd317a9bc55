/** Commands that open a backend themselves: export and import. */
@NullMarked
package dev.sluice.cli.transfer;

import org.jspecify.annotations.NullMarked;

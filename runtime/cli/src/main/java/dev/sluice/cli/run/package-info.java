/** The run command. */
@NullMarked
package dev.sluice.cli.run;

import org.jspecify.annotations.NullMarked;

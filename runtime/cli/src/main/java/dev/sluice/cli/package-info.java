/** The command line. It is a program, not a library: all of it is internal. */
@NullMarked
package dev.sluice.cli;

import org.jspecify.annotations.NullMarked;

/** The commands. This is the only place where the parts are wired together. */
@NullMarked
package dev.sluice.cli;

import org.jspecify.annotations.NullMarked;

/** The path command. */
@NullMarked
package dev.sluice.cli.path;

import org.jspecify.annotations.NullMarked;

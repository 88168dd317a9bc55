/** Commands that start a server: serve and dev. */
@NullMarked
package dev.sluice.cli.serve;

import org.jspecify.annotations.NullMarked;

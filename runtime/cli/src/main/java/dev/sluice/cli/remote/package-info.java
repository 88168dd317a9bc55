/** Commands that talk to a running server. */
@NullMarked
package dev.sluice.cli.remote;

import org.jspecify.annotations.NullMarked;

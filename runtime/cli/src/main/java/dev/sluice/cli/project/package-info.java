/** Commands that work on a project with no server: init, check and test. */
@NullMarked
package dev.sluice.cli.project;

import org.jspecify.annotations.NullMarked;

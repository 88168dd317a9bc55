/** The way of a message, and of every other event, through a project's functions. */
@NullMarked
package dev.sluice.internal.pipeline;

import org.jspecify.annotations.NullMarked;

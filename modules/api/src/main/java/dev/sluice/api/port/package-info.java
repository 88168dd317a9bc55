/**
 * The ways in which a module reaches the world. Sluice implements them, and may add methods.
 *
 * <p>Any thread may call a port, no method blocks, and only text, bytes and numbers pass through one. A failure meant
 * for the script is a {@link dev.sluice.api.ModuleException}.
 */
@NullMarked
package dev.sluice.api.port;

import org.jspecify.annotations.NullMarked;

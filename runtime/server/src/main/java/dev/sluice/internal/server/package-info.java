/** Where the parts are wired together. */
@NullMarked
package dev.sluice.internal.server;

import org.jspecify.annotations.NullMarked;

/** The backend for several nodes. What must be atomic happens inside Redis, in the Lua files beside these classes. */
@NullMarked
package dev.sluice.internal.redis;

import org.jspecify.annotations.NullMarked;

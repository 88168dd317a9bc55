/** Users' tests of their functions: written cases and generated messages, each run through a pipeline of its own. */
@NullMarked
package dev.sluice.internal.cases;

import org.jspecify.annotations.NullMarked;

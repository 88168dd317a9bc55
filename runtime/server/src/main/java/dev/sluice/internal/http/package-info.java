/** HTTP, translated to and from the pipeline. */
@NullMarked
package dev.sluice.internal.http;

import org.jspecify.annotations.NullMarked;

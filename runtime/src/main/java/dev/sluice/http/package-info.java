/** HTTP, translated to and from the pipeline. */
@NullMarked
package dev.sluice.http;

import org.jspecify.annotations.NullMarked;

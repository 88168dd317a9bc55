/** A project's files, and its sluice.yaml as validated records. */
@NullMarked
package dev.sluice.internal.manifest;

import org.jspecify.annotations.NullMarked;

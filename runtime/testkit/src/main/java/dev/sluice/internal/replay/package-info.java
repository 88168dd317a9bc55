/** Passes the same messages through two versions of a project, and says where their outcomes differ. Internal. */
@NullMarked
package dev.sluice.internal.replay;

import org.jspecify.annotations.NullMarked;

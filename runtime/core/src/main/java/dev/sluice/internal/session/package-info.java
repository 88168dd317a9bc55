/** What every transport shares: who a caller is, what they may do, and the one path by which messages reach them. */
@NullMarked
package dev.sluice.internal.session;

import org.jspecify.annotations.NullMarked;

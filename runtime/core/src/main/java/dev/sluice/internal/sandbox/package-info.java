/** The boundary around users' code. Only text, bytes and numbers cross it. */
@NullMarked
package dev.sluice.internal.sandbox;

import org.jspecify.annotations.NullMarked;

/** The boundary around users' code. Only text, bytes and numbers cross it. */
@NullMarked
package dev.sluice.sandbox;

import org.jspecify.annotations.NullMarked;

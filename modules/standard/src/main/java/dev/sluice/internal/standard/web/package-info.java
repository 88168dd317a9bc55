/** The web platform's globals, in parts that load when a script first reads one of their names. */
@NullMarked
package dev.sluice.internal.standard.web;

import org.jspecify.annotations.NullMarked;

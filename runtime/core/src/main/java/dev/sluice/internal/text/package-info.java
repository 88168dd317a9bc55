/** Text as people save and read it: encodings, streams of JSON documents, quantities and suggestions. */
@NullMarked
package dev.sluice.internal.text;

import org.jspecify.annotations.NullMarked;

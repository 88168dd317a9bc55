package dev.sluice.jsonpath;

/** A way of writing paths. It is always chosen, never guessed: the same text can mean different things in each. */
public enum Dialect {
    /** The standard, strictly. */
    RFC_9535,
    /** That of the npm package jsonpath-plus, whose filters are JavaScript expressions. */
    PLUS,
    /** That of kubectl. See {@link Template} for whole templates. */
    KUBECTL
}

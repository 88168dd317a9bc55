package dev.sluice.api;

/**
 * An argument of a {@link Call}, or a member of one. A conversion that does not fit throws a {@code TypeError} to the
 * script that names the module, the function and the argument.
 */
public interface Argument {
    /** Whether it is absent, {@code undefined} or {@code null}. */
    boolean isMissing();

    String asString();

    /** Any number, including {@code NaN} and the infinities. */
    double asNumber();

    boolean asBoolean();

    /** A copy of the bytes of an {@code ArrayBuffer} or a view of one, or a string in UTF-8. */
    byte[] asBytes();

    /** What {@code JSON.stringify} makes of it, except that large integers from a message keep their digits. */
    Json asJson();

    /** Its JSON, mapped by Jackson to {@code type}: usually a record. Unknown members are ignored. */
    <T> T as(Class<T> type);

    /** A member of this argument, which must be an object or missing. The members of a missing argument are missing. */
    Argument member(String name);

    /** The script's own value, not a copy. */
    ScriptValue value();

    /** The error to throw when the argument is not what was {@code expected}, such as "a positive number". */
    ModuleException invalid(String expected);
}

package dev.sluice.internal.connector;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * One entry under {@code sources} or {@code sinks}, or a mapping within one, with each {@code ${NAME}} replaced.
 *
 * <p>Secrets are not known while a project is only read. A value that needs one is then <em>withheld</em>: {@link #has}
 * is true, but the getters give nothing. Nothing is withheld from {@code open}. A getter throws, with the place in the
 * file, if the value has the wrong form. It is immutable, and any thread may use it.
 */
public interface ConnectorSettings {
    /** The source's or the sink's. */
    String name();

    boolean has(String key);

    /** In the order they were written. */
    List<String> keys();

    Optional<String> text(String key);

    /** The items of a list, without those withheld. A single value is a list of one. */
    List<String> texts(String key);

    Optional<Boolean> flag(String key);

    /** A whole number from {@code least} to {@code most}. */
    Optional<Integer> count(String key, int least, int most);

    Optional<Duration> duration(String key);

    Optional<String> oneOf(String key, List<String> choices);

    /**
     * Text such as a certificate or a private key. A value with a {@code ${NAME}} or a line break in it is the text
     * itself, and any other is the path of a file in the project, which is then deployed with it.
     */
    Optional<String> content(String key);

    /** Whether the value takes anything from a secret. */
    boolean isSecret(String key);

    /** A mapping, such as {@code tls}. */
    Optional<ConnectorSettings> section(String key);

    /** Refuses any other key, with a suggestion. The core has done so for the entry itself, but not for its sections. */
    void allowOnly(List<String> keys);

    /** Refuses an entry that lacks the key, and suggests a line with {@code example}. */
    void require(String key, String example);

    /**
     * An exception to throw, placed at the key's value, or at the entry if it has no such key.
     *
     * @param problem a whole sentence, as in {@code 'qos' must be 0 or 1}. It never quotes a url, which may hold a password
     */
    RuntimeException error(String key, String problem);
}

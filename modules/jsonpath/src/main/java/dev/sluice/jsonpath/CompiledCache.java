package dev.sluice.jsonpath;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.sluice.jsonpath.internal.eval.Cursor;

/** Recently compiled paths and templates. A class of its own, so that Caffeine loads only for those who use it. */
final class CompiledCache {
    /** In characters of source: several thousand ordinary paths. */
    private static final int CAPACITY = 500_000;

    private static final int WEIGHT_OF_AN_ENTRY = 64;

    /** A counted repeat in a regular expression compiles to far more than its length. */
    private static final int WEIGHT_OF_A_REPEAT = 1000;

    /** {@code language} is a dialect, or the class of templates. */
    private record Key(String text, Object language) {}

    private static final Cache<Key, Object> CACHE = Caffeine.newBuilder()
            .maximumWeight(CAPACITY)
            .weigher((Key key, Object compiled) -> weight(key.text))
            .executor(Runnable::run)
            .build();

    private CompiledCache() {}

    static JsonPath path(String text, Dialect dialect) {
        return (JsonPath) CACHE.get(new Key(text, dialect), key -> JsonPath.compile(key.text, (Dialect) key.language));
    }

    static Template template(String text) {
        return (Template) CACHE.get(new Key(text, Template.class), key -> Template.compile(key.text));
    }

    static long size() {
        CACHE.cleanUp();
        return CACHE.estimatedSize();
    }

    private static int weight(String text) {
        int weight = WEIGHT_OF_AN_ENTRY + text.length();
        for (int i = 1; i < text.length(); i++) {
            if (text.charAt(i - 1) == '{' && Cursor.isDigit(text.charAt(i))) {
                weight += WEIGHT_OF_A_REPEAT;
            }
        }
        return weight;
    }
}

package dev.sluice.internal.url;

import java.util.EnumSet;
import java.util.Set;
import org.graalvm.shadowed.com.ibm.icu.text.IDNA;
import org.graalvm.shadowed.com.ibm.icu.util.ICUInputTooLongException;
import org.jspecify.annotations.Nullable;

/** Host names beyond ASCII, by UTS 46. The JDK follows IDNA 2003, by which {@code faß.de} is another host. */
final class InternationalNames {
    private static final IDNA UTS_46 =
            IDNA.getUTS46Instance(IDNA.NONTRANSITIONAL_TO_ASCII | IDNA.CHECK_BIDI | IDNA.CHECK_CONTEXTJ);

    /** Normalizing takes quadratic time on a long run of accents. No resolver takes a name of a tenth of this. */
    private static final int MAX_LENGTH = 4096;

    private static final Set<IDNA.Error> ALLOWED_IN_URLS = EnumSet.of(
            IDNA.Error.EMPTY_LABEL,
            IDNA.Error.LABEL_TOO_LONG,
            IDNA.Error.DOMAIN_NAME_TOO_LONG,
            IDNA.Error.LEADING_HYPHEN,
            IDNA.Error.TRAILING_HYPHEN,
            IDNA.Error.HYPHEN_3_4);

    private InternationalNames() {}

    /** Null if it is not a name. */
    static @Nullable String toAscii(String name) {
        if (name.length() > MAX_LENGTH) {
            return null;
        }
        IDNA.Info info = new IDNA.Info();
        try {
            StringBuilder ascii = UTS_46.nameToASCII(name, new StringBuilder(), info);
            return ascii.isEmpty() || !ALLOWED_IN_URLS.containsAll(info.getErrors()) ? null : ascii.toString();
        } catch (ICUInputTooLongException e) {
            return null;
        }
    }
}

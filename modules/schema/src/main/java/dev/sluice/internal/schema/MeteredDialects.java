package dev.sluice.internal.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaContext;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.dialect.DefaultDialectRegistry;
import com.networknt.schema.dialect.Dialect;
import com.networknt.schema.dialect.DialectRegistry;
import com.networknt.schema.format.Format;
import com.networknt.schema.keyword.FormatKeyword;
import com.networknt.schema.keyword.Keyword;
import com.networknt.schema.keyword.KeywordValidator;
import com.networknt.schema.keyword.UnknownKeywordFactory;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The drafts as the validator knows them, with every keyword wrapped in a {@link MeteredKeyword}. */
final class MeteredDialects implements DialectRegistry {
    private final DialectRegistry plain = new DefaultDialectRegistry();
    private final Map<Dialect, Dialect> metered = new ConcurrentHashMap<>();

    @Override
    public Dialect getDialect(String id, SchemaRegistry registry) {
        return metered.computeIfAbsent(plain.getDialect(id, registry), MeteredDialects::meter);
    }

    private static Dialect meter(Dialect dialect) {
        return Dialect.builder(dialect)
                .keywords(dialect.getKeywords().values().stream()
                        .filter(keyword -> !(keyword instanceof FormatKeyword || keyword instanceof KeywordWrapper))
                        .map(KeywordWrapper::new)
                        .toList())
                .formatKeywordFactory(FormatWrapper::new)
                .unknownKeywordFactory((name, context) ->
                        new KeywordWrapper(UnknownKeywordFactory.getInstance().getKeyword(name, context)))
                .build();
    }

    private record KeywordWrapper(Keyword keyword) implements Keyword {
        @Override
        public String getValue() {
            return keyword.getValue();
        }

        @Override
        public @Nullable KeywordValidator newValidator(
                SchemaLocation location, JsonNode argument, Schema owner, SchemaContext context) throws Exception {
            KeywordValidator validator = keyword.newValidator(location, argument, owner, context);
            return validator == null ? null : new MeteredKeyword(validator, argument, owner);
        }
    }

    /** The validator takes no other class for {@code format}. */
    private static final class FormatWrapper extends FormatKeyword {
        FormatWrapper(Map<String, Format> formats) {
            super(withOurMailboxes(formats));
        }

        private static Map<String, Format> withOurMailboxes(Map<String, Format> formats) {
            Map<String, Format> all = new HashMap<>(formats);
            Format ipv4 = Objects.requireNonNull(formats.get("ipv4"));
            Format ipv6 = Objects.requireNonNull(formats.get("ipv6"));
            all.replace("email", new MailboxFormat(false, ipv4, ipv6));
            all.replace("idn-email", new MailboxFormat(true, ipv4, ipv6));
            return all;
        }

        @Override
        public KeywordValidator newValidator(
                SchemaLocation location, JsonNode argument, Schema owner, SchemaContext context) {
            return new MeteredKeyword(super.newValidator(location, argument, owner, context), argument, owner);
        }
    }
}

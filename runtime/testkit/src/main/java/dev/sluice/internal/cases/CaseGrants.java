package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.api.port.Grants;
import dev.sluice.internal.access.Access;
import dev.sluice.internal.access.KeySet;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.store.Backend;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;

/** The access manager of a server that has a secret key, with a note of what functions grant. */
final class CaseGrants implements Grants {
    private static final KeySet KEYS = new KeySet(KeySet.DEMO, KeySet.DEMO, "the secret key of every test");

    private final Access access;
    private final Queue<JsonNode> unread = new ConcurrentLinkedQueue<>();

    CaseGrants(Backend backend) {
        access = new Access(KEYS, _ -> false, backend.table(Access.TABLE), backend.clock());
    }

    static ExpectedList<JsonNode> expected(YamlValue list) {
        return new ExpectedList<>("grants", list, CaseGrants::wanted, Differences::show);
    }

    private static ExpectedList.Wanted<JsonNode> wanted(YamlValue entry) {
        Fields.filled(entry, "[{ channels: { room: [read] } }], or [] for none")
                .allowOnly(List.of("ttl", "channels", "groups", "users", "patterns", "user", "meta", "authKeys"));
        List<ExpectedList.Part<JsonNode>> parts = new ArrayList<>();
        Fields.map(entry, ExpectedValue::read)
                .forEach((key, value) -> parts.add((place, grant) -> value.check(place + "." + key, grant.path(key))));
        return new ExpectedList.Wanted<>("a grant", parts);
    }

    @Override
    public CompletableFuture<String> issueToken(Terms terms) {
        ObjectNode grant = describe(terms.names()).put("ttl", terms.ttlMinutes());
        ObjectNode patterns = describe(terms.patterns());
        if (!patterns.isEmpty()) {
            grant.set("patterns", patterns);
        }
        terms.user().ifPresent(user -> grant.put("user", user));
        terms.meta().ifPresent(meta -> grant.set("meta", Differences.tree(meta)));
        return access.issueToken(terms).thenApply(token -> {
            unread.add(grant);
            return token;
        });
    }

    @Override
    public CompletableFuture<Void> grant(List<String> authKeys, Scope names, long ttlMinutes) {
        ObjectNode grant = describe(names).put("ttl", ttlMinutes);
        authKeys.forEach(grant.putArray("authKeys")::add);
        return access.grant(authKeys, names, ttlMinutes).thenRun(() -> unread.add(grant));
    }

    private static ObjectNode describe(Scope scope) {
        ObjectNode described = JsonNodeFactory.instance.objectNode();
        describe(scope.channels(), "channels", described);
        describe(scope.groups(), "groups", described);
        describe(scope.users(), "users", described);
        return described;
    }

    private static void describe(Map<String, Integer> bitsByName, String kind, ObjectNode into) {
        new TreeMap<>(bitsByName)
                .forEach((name, bits) -> Stream.of(Permission.values())
                        .filter(permission -> permission.isIn(bits))
                        .map(Permission::word)
                        .forEach(into.withObjectProperty(kind).putArray(name)::add));
    }

    /** Adds what has been granted since the last call. */
    void addTo(CaseRecord record) {
        for (JsonNode grant = unread.poll(); grant != null; grant = unread.poll()) {
            record.grants.add(grant);
        }
    }
}

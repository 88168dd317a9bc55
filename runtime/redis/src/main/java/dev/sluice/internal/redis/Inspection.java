package dev.sluice.internal.redis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a Redis says of itself. It asks with INFO, since hosted services often forbid CONFIG. */
record Inspection(Map<String, String> facts) {
    private static final int OLDEST_VERSION = 7;

    static Inspection of(Connection connection) throws RedisFailure {
        Map<String, String> facts = new HashMap<>();
        connection
                .ask(LuaScript.info("default"))
                .toString()
                .lines()
                .map(line -> line.split(":", 2))
                .filter(parts -> parts.length == 2)
                .forEach(parts -> facts.put(parts[0], parts[1]));
        String version = facts.getOrDefault("redis_version", "");
        if (version.matches("\\d\\..*") && Character.digit(version.charAt(0), 10) < OLDEST_VERSION) {
            throw new RedisFailure(
                    RedisFailure.Kind.UNUSABLE,
                    "it is version " + version + ", and Sluice needs " + OLDEST_VERSION + " or later");
        }
        return new Inspection(facts);
    }

    boolean isCluster() {
        return "1".equals(facts.get("cluster_enabled"));
    }

    /** The settings that can lose acknowledged data. */
    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        String policy = facts.getOrDefault("maxmemory_policy", "");
        if (policy.startsWith("allkeys")) {
            warnings.add("Redis has maxmemory-policy " + policy
                    + ", so when it is full it will delete Sluice's data; set it to noeviction");
        } else if (policy.startsWith("volatile")) {
            warnings.add("Redis has maxmemory-policy " + policy + ", so when it is full it may delete the receipts that"
                    + " let a write be sent again safely; set it to noeviction");
        }
        if ("0".equals(facts.get("aof_enabled"))) {
            warnings.add("Redis has appendonly off, so a crash loses all that came after its last snapshot");
        }
        return warnings;
    }
}

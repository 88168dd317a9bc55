package dev.sluice.internal.redis;

import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.ProtocolVersion;
import io.vertx.redis.client.RedisClientType;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.RedisReplicas;
import io.vertx.redis.client.RedisRole;
import io.vertx.redis.client.Request;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Knows the ways to the primary, as settings for Vert.x's clients. Any thread may use it. */
final class Locator {
    /** A line of CLUSTER NODES begins with an id, and a host with its two ports. */
    private static final Pattern NODE = Pattern.compile("(?m)^\\w+ ([^@\\s]+):([1-9]\\d*)@");

    private final RedisAddress address;

    // Guarded by this.
    /** The Sentinels, or the nodes of a cluster: those of the address, and those that the cluster has named. */
    private final List<String> seeds;

    private boolean isCluster;

    Locator(RedisAddress address) {
        this.address = address;
        this.seeds = new ArrayList<>(address.hosts());
        this.isCluster = address.topology() == RedisAddress.Topology.CLUSTER;
    }

    /** Whether the primary can change while the old one goes on as if it had not. */
    synchronized boolean canMove() {
        return isCluster || address.topology() == RedisAddress.Topology.SENTINEL;
    }

    /** In the order to try them. */
    synchronized List<RedisOptions> routes() {
        List<RedisOptions> routes = new ArrayList<>();
        if (isCluster) {
            routes.add(options(seeds).setType(RedisClientType.CLUSTER).setUseReplicas(RedisReplicas.NEVER));
        }
        if (address.topology() == RedisAddress.Topology.SENTINEL) {
            routes.add(options(seeds)
                    .setType(RedisClientType.SENTINEL)
                    .setMasterName(address.primaryName())
                    .setRole(RedisRole.MASTER));
        } else if (address.topology() == RedisAddress.Topology.DIRECT) {
            // Even in a cluster, since the addresses that it gives for its nodes may not be reachable from here.
            routes.add(options(address.hosts()));
        }
        return routes;
    }

    /** Says whether that is news. */
    synchronized boolean noteCluster() {
        boolean isNews = !isCluster && address.topology() == RedisAddress.Topology.DIRECT;
        isCluster |= isNews;
        return isNews;
    }

    /** Asks a cluster for its nodes, so that it can be found when the hosts of the address are gone. */
    void learnNodes(Connection connection) throws RedisFailure {
        List<String> nodes = NODE.matcher(
                        connection.ask(Request.cmd(Command.CLUSTER, "NODES")).toString())
                .results()
                .map(node ->
                        (node.group(1).contains(":") ? "[" + node.group(1) + "]" : node.group(1)) + ":" + node.group(2))
                .toList();
        synchronized (this) {
            seeds.removeIf(seed -> !nodes.contains(seed) && !address.hosts().contains(seed));
            nodes.stream().filter(node -> !seeds.contains(node)).forEach(seeds::add);
        }
    }

    synchronized boolean isCluster() {
        return isCluster;
    }

    /** Vert.x asks the seeds in order, and waits for ever on one that is silent. So one that has failed goes last. */
    synchronized void failed(RedisOptions route) {
        if (route.getEndpoints().getFirst().equals(address.urlOf(seeds.getFirst()))) {
            seeds.add(seeds.removeFirst());
        }
    }

    private RedisOptions options(List<String> hosts) {
        NetClientOptions net = new NetClientOptions()
                .setConnectTimeout(Connection.CONNECT_MILLIS)
                .setTcpNoDelay(true)
                .setSsl(address.tls())
                .setHostnameVerificationAlgorithm("HTTPS");
        Path authority = address.authority();
        if (authority != null) {
            net.setTrustOptions(new PemTrustOptions().addCertPath(authority.toString()));
        }
        return new RedisOptions()
                .setEndpoints(new ArrayList<>(hosts.stream().map(address::urlOf).toList()))
                .setUser(address.user())
                .setPassword(address.password())
                .setPreferredProtocolVersion(ProtocolVersion.RESP2)
                .setTopologyCacheTTL(PrimaryWatch.INTERVAL.toMillis() / 2)
                .setNetClientOptions(net);
    }
}

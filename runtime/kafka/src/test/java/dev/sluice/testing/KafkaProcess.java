package dev.sluice.testing;

import java.io.IOException;
import java.io.OutputStream;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import kafka.Kafka;
import kafka.tools.StorageTool;
import org.apache.kafka.common.Uuid;

/** A real Kafka broker in a process of its own, with three listeners on loopback. */
public final class KafkaProcess implements AutoCloseable {
    public static final String USER = "sluice";

    /** It has what a JAAS file would need escaped. */
    public static final String PASSWORD = "pa\"ss\\word; 1";

    public static final String SCRAM_PASSWORD = "scram-password";

    /** The broker's own, which is also the one that it accepts from clients. */
    public final Certificate certificate;

    /** With no encryption and no authentication. */
    public final String plain = freeAddress();

    /** TLS that requires a client certificate. */
    public final String mutualTls = freeAddress();

    /** TLS, and SASL by PLAIN or SCRAM-SHA-512. */
    public final String sasl = freeAddress();

    private final Path log;
    private final Process process;

    /** Returns once it takes requests. */
    public KafkaProcess(Path folder) throws Exception {
        certificate = Certificate.forLoopback(folder);
        log = folder.resolve("broker.log");
        Path file = folder.resolve("broker.properties");
        try (OutputStream out = Files.newOutputStream(file)) {
            settings(folder).store(out, null);
        }
        process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-Xmx256m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        KafkaProcess.class.getName(),
                        file.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        Waiting.until(this::isListening);
    }

    private Properties settings(Path folder) throws IOException {
        String controller = freeAddress();
        String chain = Files.readString(certificate.file());
        Properties settings = new Properties();
        settings.load(new StringReader("""
                process.roles=broker,controller
                node.id=1
                controller.listener.names=CONTROLLER
                inter.broker.listener.name=PLAIN
                listener.security.protocol.map=CONTROLLER:PLAINTEXT,PLAIN:PLAINTEXT,MUTUAL:SSL,SASL:SASL_SSL
                listener.name.mutual.ssl.client.auth=required
                sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-512
                listener.name.sasl.scram-sha-512.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
                ssl.keystore.type=PEM
                ssl.truststore.type=PEM
                auto.create.topics.enable=false
                offsets.topic.replication.factor=1
                offsets.topic.num.partitions=1
                transaction.state.log.replication.factor=1
                transaction.state.log.min.isr=1
                transaction.state.log.num.partitions=1
                group.initial.rebalance.delay.ms=0
                group.min.session.timeout.ms=100
                log.cleaner.dedupe.buffer.size=2097152
                """));
        settings.put("log.dirs", folder.resolve("data").toString());
        settings.put("controller.quorum.voters", "1@" + controller);
        settings.put(
                "listeners",
                "CONTROLLER://%s,PLAIN://%s,MUTUAL://%s,SASL://%s".formatted(controller, plain, mutualTls, sasl));
        settings.put("ssl.keystore.certificate.chain", chain);
        settings.put("ssl.keystore.key", Files.readString(certificate.key()));
        settings.put("ssl.truststore.certificates", chain);
        settings.put(
                "listener.name.sasl.plain.sasl.jaas.config",
                "org.apache.kafka.common.security.plain.PlainLoginModule required user_%s='%s';"
                        .formatted(USER, PASSWORD.replace("\\", "\\\\")));
        return settings;
    }

    public static String freeAddress() {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return "127.0.0.1:" + free.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private boolean isListening() {
        try {
            if (!process.isAlive()) {
                throw new AssertionError("Kafka did not start:\n" + Files.readString(log));
            }
            new Socket(InetAddress.getLoopbackAddress(), Integer.parseInt(plain.split(":")[1])).close();
            return true;
        } catch (IOException notYet) {
            return false;
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    /** The child: formats the folder and runs the broker in one JVM, which saves seconds. It ends with its parent. */
    static void main(String[] arguments) {
        Thread.ofPlatform().daemon().start(() -> {
            try {
                System.in.transferTo(OutputStream.nullOutputStream());
            } catch (IOException e) {
                // The parent is gone either way.
            }
            Runtime.getRuntime().halt(1);
        });
        String user = "SCRAM-SHA-512=[name=%s,password=%s]".formatted(USER, SCRAM_PASSWORD);
        StorageTool.execute(
                new String[] {"format", "-t", Uuid.randomUuid().toString(), "-c", arguments[0], "--add-scram", user},
                System.out);
        Kafka.main(arguments);
    }
}

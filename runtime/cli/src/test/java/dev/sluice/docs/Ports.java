package dev.sluice.docs;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Free ports that stand in for those that pages print. They are below the range from which systems hand out port 0, so
 * no other test is given one meanwhile. The port before them is held, which tells another run that they are spoken for.
 */
final class Ports implements AutoCloseable {
    private static final List<String> PRINTED = List.of("8080", "1883", "9000");
    private static final Pattern MENTION = Pattern.compile("(?<=[: (])(" + String.join("|", PRINTED) + ")\\b");

    private final ServerSocket claim = claim();

    Ports() throws IOException {}

    private static ServerSocket claim() throws IOException {
        for (int first = 21_000; first < 22_000; first += PRINTED.size() + 1) {
            ServerSocket claim = null;
            try {
                claim = listen(first);
                for (int i = 1; i <= PRINTED.size(); i++) {
                    listen(first + i).close();
                }
                return claim;
            } catch (BindException taken) {
                if (claim != null) {
                    claim.close();
                }
            }
        }
        throw new BindException("no ports are free from 21000 to 22000");
    }

    private static ServerSocket listen(int port) throws IOException {
        return new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
    }

    int insteadOf(String printed) {
        return claim.getLocalPort() + 1 + PRINTED.indexOf(printed);
    }

    String replaceIn(String text) {
        return MENTION.matcher(text).replaceAll(port -> String.valueOf(insteadOf(port.group())));
    }

    @Override
    public void close() throws IOException {
        claim.close();
    }
}

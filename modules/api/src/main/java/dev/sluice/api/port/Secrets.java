package dev.sluice.api.port;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The secrets that the operator has set. */
public interface Secrets {
    CompletableFuture<Optional<String>> get(String name);
}

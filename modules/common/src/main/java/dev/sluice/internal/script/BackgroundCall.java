package dev.sluice.internal.script;

import java.util.concurrent.CompletableFuture;

/**
 * The result of an asynchronous function that does not keep its invocation open. It is cancelled when the invocation
 * has nothing else to wait for.
 */
public final class BackgroundCall<T> extends CompletableFuture<T> {}

package dev.sluice.internal.supervision;

import java.util.function.Consumer;

/** One set of globals with a function's code in it. One thread uses it at a time, except to close it. */
public interface ScriptContext {
    /** Makes one entry into JavaScript, and returns when all its promise jobs have run. */
    void run(Invocation owner, Runnable script);

    /** Within {@link #run}: runs the top-level code, and finds the handler. */
    void load(Invocation loading);

    /** Within {@link #run}: calls the handler. */
    void start(Invocation invocation);

    /** Gives, once, each invocation that reached its verdict in an entry that another one owned. */
    void forEachDecided(Consumer<Invocation> action);

    /** Stops whatever is running, and blocks until it has stopped. */
    void close();
}

package dev.sluice.internal.sandbox;

/** The server's publish and subscribe keys, which functions see on each request. */
public record Keys(String publish, String subscribe) {
    public static final Keys DEMO = new Keys("demo", "demo");
}

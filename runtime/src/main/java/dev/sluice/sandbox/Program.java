package dev.sluice.sandbox;

import dev.sluice.manifest.Code;
import dev.sluice.manifest.Limits;

/** All that a sandbox is told about one version of one function. */
public record Program(String name, Code code, Limits limits, Keys keys) {}

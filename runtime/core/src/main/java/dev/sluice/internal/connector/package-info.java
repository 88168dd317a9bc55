/** The port that brokers' clients implement, as sources and sinks. Begin with {@link ConnectorProvider}. */
@NullMarked
package dev.sluice.internal.connector;

import org.jspecify.annotations.NullMarked;

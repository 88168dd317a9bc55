/** Sources and sinks for {@code mqtt://} and {@code mqtts://} addresses. Begin with {@link MqttProvider}. */
@NullMarked
package dev.sluice.internal.mqtt;

import org.jspecify.annotations.NullMarked;

package dev.sluice.internal.standard;

import static dev.sluice.testing.Scripts.error;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Json;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PubnubPublishTest {
    @Test
    void publishIsStoredAndFireIsNot() {
        try (TestProject project = TestProject.ofFunction(Scripts.function("""
                const pubnub = require('pubnub');
                await pubnub.fire({ channel: 'out', message: 'fired' });
                return pubnub.publish({ channel: 'out', message: input, meta: { m: 1 }, storeInHistory: false, callback() {} });
                """))) {
            String reply = project.passed("{\"id\":1234567890123456789}");
            assertThat(reply)
                    .isEqualTo("[1,\"Sent\",\"" + project.committed.getFirst().timetoken() + "\"]");
            assertThat(project.committed.getFirst().message())
                    .isEqualTo(new StoredMessage(
                            StoredMessage.Kind.MESSAGE,
                            "out",
                            Json.parse("{\"id\":1234567890123456789}"),
                            Json.parse("{\"m\":1}"),
                            null,
                            false));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            { message: 1 }                                   | TypeError: pubnub.publish: options.channel must be a string, but it is undefined
            'out', 1                                         | options must be an object
            { channel: 'out' }                               | options.message must be a JSON value
            { channel: 'a.*', message: 1 }                   | pubnub.publish: a channel name may not contain '*'
            { channel: 'out', message: 'x'.repeat(1 << 20) } | larger than 1 MiB
            """)
    void wrongArgumentsReject(String arguments, String expected) {
        assertThat(error("await require('pubnub').publish(" + arguments + ")")).contains(expected);
    }
}

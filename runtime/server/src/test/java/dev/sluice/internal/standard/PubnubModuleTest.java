package dev.sluice.internal.standard;

import static dev.sluice.testing.Scripts.error;
import static dev.sluice.testing.Scripts.eval;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** With no server, as under {@code run}. PubnubClientTest holds the results on a server against the client's. */
class PubnubModuleTest {
    @Test
    void groupsAndStateWorkInMemory() {
        assertThat(eval("""
                const pubnub = require('pubnub');
                await pubnub.channelGroups.addChannels({ channelGroup: 'g', channels: ['a', 'b'] });
                await pubnub.setState({ uuid: 'u', channelGroups: ['g'], state: { n: 1 } });
                const [state, here] = [await pubnub.getState({ uuid: 'u', channels: ['b'] }), await pubnub.hereNow({ channels: ['a'] })];
                return [state.status, state.message, state.service, state.payload, here.payload];
                """)).isEqualTo("""
                [200,"OK","Presence",{"n":1},{"channels":{"a":{"occupancy":0,"uuids":[]}},"total_channels":1,"total_occupancy":0}]""");
    }

    @Test
    void aFunctionThatAnswersEachStateWithAnotherRunsOutOfHops() {
        String bump = """
                export default async (request) => {
                  const state = { n: (request.message.data?.n ?? 0) + 1 };
                  await require('pubnub').setState({ uuid: 'u', channels: ['c'], state }).catch(() => {});
                  return request.ok();
                };""";
        try (TestProject project = TestProject.of("""
                functions:
                  start: { file: bump.js, trigger: before-publish, channel: in }
                  again: { file: bump.js, trigger: after-presence, channel: c }
                """, "bump.js", bump)) {
            project.passed("{}");

            assertThat(project.recorder.drained().ran()).containsExactly("start", "again", "again", "again");
            assertThat(project.recorder.logs()).singleElement().asString().contains("limit of 3 hops");
        }
    }

    @Test
    void callsCountAsKeyValueCalls() {
        try (TestProject project = TestProject.of(
                "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { kvCalls: 2 } } }",
                "f.js",
                Scripts.function("for (let i = 0; i < input; i++) await require('pubnub').whereNow({ uuid: 'u' });"))) {
            project.passed("2");

            assertThat(((Refusal) project.publish("in", "3")).message()).contains("2 key-value calls");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            history({ channel: 'c' })                                       | Error: pubnub.history: this command keeps no history
            history({ channel: 'a.*' })                                     | pubnub.history: a channel name may not contain '*'
            history({ channel: 'c', start: 'today' })                       | options.start must be a timetoken
            history({ channel: 'c', count: 0 })                             | options.count must be a number, 1 or more
            fetchMessages({ channels: 'c' })                                | options.channels must be an array
            fetchMessages({ channels: [null] })                             | options.channels must be an array of strings
            fetchMessages({ channels: ['c'], includeMessageActions: true }) | includeMessageActions is not supported
            messageCounts({ channels: ['a'], channelTimetokens: [] })       | one for each channel
            getState({ uuid: 'u' })                                         | options.channels must be an array of one name or more
            setState({ uuid: 'u', channels: ['c'], state: 1 })              | TypeError: pubnub.setState: the state must be an object
            setState({ channels: ['c'], state: {} })                        | options.uuid must be a string
            hereNow({ channelGroups: ['a,b'] })                             | pubnub.hereNow: a group is named as a channel is
            channelGroups.addChannels({ channelGroup: 'g', channels: [] })  | pubnub.channelGroups.addChannels: options.channels
            getFileUrl({})                                                  | pubnub.getFileUrl: not supported: Sluice has no file sharing
            objects.getMemberships({})                                      | pubnub.objects.getMemberships: not supported
            grant({ read: true })                                           | pubnub.grant: tokens and grants need a server that has a secret key
            grantToken({ ttl: 1.5 })                                        | options.ttl must be a whole number
            parseToken('nonsense')                                          | TypeError: pubnub.parseToken: the text is not a token
            push.addChannels({})                                            | pubnub.push.addChannels: not supported
            addMessageAction({})                                            | pubnub.addMessageAction: not supported
            """)
    void whatCannotBeDoneIsNamed(String call, String expected) {
        assertThat(error("await require('pubnub')." + call)).contains(expected);
    }
}

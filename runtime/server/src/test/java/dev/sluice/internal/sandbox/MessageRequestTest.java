package dev.sluice.internal.sandbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Json;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.testing.Futures;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The {@code request} of a function that is bound to a channel. */
class MessageRequestTest {
    @ParameterizedTest
    @ValueSource(strings = {"request", "JSON.stringify(request)", "{ ...request }", "Object.assign({}, request)"})
    void isAPlainObjectWithEveryMember(String logged) {
        try (TestProject project = TestProject.ofFunction("export default (request) => { request.mine = 1; console.log("
                + logged + "); return request.ok(); }")) {
            Sender sender = Sender.of("/publish?uuid=ann", Map.of("uuid", "ann"), "192.0.2.1", "host.test", "agent");
            Futures.await(
                    project.pipeline.publishing().publish(new Publication("in", Json.parse("{\"a\":1}"), sender)));
            assertThat(Scripts.tree(project.recorder.drained().logs().getFirst()))
                    .isEqualTo(Scripts.tree("""
                    {"message": {"a": 1}, "channels": ["in"], "verb": "publish", "pubkey": "demo", "subkey": "demo",
                     "version": "v1", "uri": "/publish?uuid=ann", "params": {"uuid": "ann"}, "query": {"uuid": "ann"},
                     "meta": {"clientip": "192.0.2.1", "origin": "host.test", "useragent": "agent"}, "mine": 1}"""));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"publish", "fire"})
    void thePublishersMetaIsAJsonStringInParams(String method) {
        try (TestProject project = TestProject.of(
                """
                functions:
                  sender: { file: send.js, trigger: before-publish, channel: in }
                  before: { file: log.js, trigger: before-publish, channel: out }
                  after: { file: log.js, trigger: after-publish, channel: out }""",
                "send.js",
                "export default (r) => require('pubnub')." + method
                        + "({ channel: 'out', message: 1, meta: { lang: 'sv' } }).then(r.ok)",
                "log.js",
                "export default (r) => { console.log(typeof r.params.meta, r.params.meta); return r.ok(); }")) {
            project.passed("0");
            assertThat(project.recorder.drained().logs())
                    .containsExactly("string {\"lang\":\"sv\"}", "string {\"lang\":\"sv\"}");
        }
    }

    @Test
    void withoutMetaThereIsNone() {
        assertThat(Scripts.eval("return 'meta' in request.params")).isEqualTo("false");
    }
}

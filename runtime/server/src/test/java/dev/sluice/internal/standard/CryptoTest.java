package dev.sluice.internal.standard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.internal.pipeline.Reply;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.standard.support.Digests;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import dev.sluice.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Web Crypto and {@code node:crypto}. */
class CryptoTest {
    private static final String WEB = "web-crypto.mjs";

    @ParameterizedTest
    @ValueSource(strings = {"secrets", "refusals"})
    void webCryptoAnswersAsNodeDoes(String table) throws IOException {
        NodeTables.assertSameAnswers(WEB, table, "");
    }

    @Test
    void keysAndWhatIsMadeWithThemPassBothWays() throws IOException {
        List<JsonNode> made = List.of(NodeTables.onNode(WEB, "make", ""), NodeTables.inFunction(WEB, "make", ""));
        NodeTables.assertSameAnswers(WEB, "use", made);
    }

    @Test
    void aDamagedKeyIsADataError() throws IOException {
        assertThat(NodeTables.inFunction(WEB, "damage", NodeTables.onNode(WEB, "make", "")))
                .hasToString("[\"DataError\"]");
    }

    @Test
    void nodeCryptoAnswersAsNodeDoes() throws IOException {
        NodeTables.assertSameAnswers("node-crypto.mjs", "examples", "");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "await crypto.subtle.deriveBits({ name: 'PBKDF2', hash: 'SHA-256', salt: new Uint8Array(8), iterations: 2e9 },"
                        + " await crypto.subtle.importKey('raw', new Uint8Array(8), 'PBKDF2', false, ['deriveBits']), 256)",
                "require('node:crypto').pbkdf2Sync('p', 's', 1000, 2 ** 25, 'sha512')",
                "for (;;) await crypto.subtle.generateKey({ name: 'RSA-PSS', hash: 'SHA-256', modulusLength: 4096,"
                        + " publicExponent: Uint8Array.of(1, 0, 1) }, true, ['sign'])"
            })
    void longWorkStopsWithItsBudget(String work) {
        try (TestProject project = TestProject.of(
                "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 200ms, timeout: 2m } } }",
                "f.js",
                Scripts.function("if (input) try { " + work + "; } catch {} return 'done';"))) {
            project.publish("in", "true");
            assertThat(project.recorder.failures())
                    .extracting(Outcome.Failed::cause)
                    .containsExactly(Outcome.Cause.OVER_BUDGET);
            Waiting.until(() -> Thread.getAllStackTraces().values().stream()
                    .flatMap(Arrays::stream)
                    .noneMatch(frame -> frame.getClassName().matches(".*\\.(KeyDerivation|RSAKeyPairGenerator)")));
            assertThat(project.passed("false")).isEqualTo("\"done\"");
        }
    }

    @Test
    void whatCouldNotBeStoppedIsRefused() {
        assertThat(Scripts.tree(Scripts.eval("""
                const { subtle } = crypto, rsa = { name: 'RSA-PSS', hash: 'SHA-256', publicExponent: Uint8Array.of(1, 0, 1) };
                const ones = (bytes) => Buffer.alloc(bytes, 255).toString('base64url');
                const key = (bytes, part = ones(bytes / 2)) =>
                  ({ kty: 'RSA', n: ones(bytes), e: 'AQAB', d: part, p: part, q: part, dp: part, dq: part, qi: part });
                const read = (jwk) => subtle.importKey('jwk', jwk, rsa, true, ['sign']);
                return Promise.all([
                  subtle.generateKey({ ...rsa, modulusLength: 16384 }, true, ['sign']),
                  subtle.generateKey({ name: 'HMAC', hash: 'SHA-1', length: 2 ** 31 }, true, ['sign']),
                  read(key(2048)),
                  read({ ...key(256), dp: ones(9000) }),
                  read({ ...key(256), dp: ones(90000) }),
                  (async () => require('jwt').sign({}, { ...key(256), d: ones(90000) }, { algorithm: 'RS256' }))(),
                  (async () => require('node:crypto').scryptSync('p', 's', 8))(),
                ].map((each) => each.then(() => 'accepted', (error) => `${error.name}: ${error.message}`)));
                """)).valueStream().map(JsonNode::textValue))
                .containsExactly(
                        "OperationError: RSA-PSS: modulusLength may be 4096 at most",
                        "OperationError: algorithm.length may be 268435456 at most",
                        "DataError: Invalid keyData: a private RSA key may have 8192 bits at most",
                        "DataError: Invalid keyData: its numbers are not those of an RSA key",
                        "DataError: Invalid keyData: the JWK's \"dp\" is too long",
                        "TypeError: jwt.sign: key must be a private key, as unencrypted PEM or as a JWK, but it is an object",
                        "Error: node:crypto has no scryptSync in Sluice; for keys, signatures and ciphers, use crypto.subtle");
    }

    @Test
    void aKeyOutlivesItsParsedFormAndCannotBeGivenMoreUsages() {
        assertThat(Scripts.eval("""
                const { subtle } = crypto, data = new Uint8Array(1);
                const { privateKey, publicKey } = await subtle.generateKey('Ed25519', false, ['sign', 'verify']);
                for (let i = 0; i < 40; i++) await subtle.importKey('raw', new Uint8Array(32).fill(i), 'X25519', true, []);
                publicKey.usages.push('sign');
                return [
                  await subtle.verify('Ed25519', publicKey, await subtle.sign('Ed25519', privateKey, data), data),
                  await subtle.sign('Ed25519', publicKey, data).catch((error) => error.name),
                ];
                """)).isEqualTo("[true,\"InvalidAccessError\"]");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "const crypto = require('crypto');",
                "var crypto = crypto || require('crypto');",
                "crypto = require('crypto'); Buffer = globalThis.DOMException = null;",
                "import crypto from 'crypto';"
            })
    void aFunctionsOwnCryptoIsStillPubnubs(String declaration) {
        try (TestProject project = TestProject.ofFunction(
                declaration
                        + Scripts.function(
                                "return await crypto.sha1('a') === require('node:crypto').createHash('sha1').update('a').digest().toString('hex');"))) {
            assertThat(project.passed("0")).isEqualTo("true");
        }
    }

    @Test
    void theWebhookRecipeWorksAsPrinted() throws IOException {
        String page = Files.readString(Folders.ROOT.resolve("docs/modules/crypto.md"));
        String recipe = page.split("## Checking a webhook", -1)[1].split("```(js)?", -1)[1];
        try (TestProject project =
                TestProject.of("functions: { f: { file: f.js, trigger: request, path: hook } }", "f.js", recipe)) {
            project.secrets.put("webhookSecret", "sécret");
            for (byte[] body : List.of(new byte[0], new byte[] {0, -1, -61, 10}, "{\"a\": \"é\"}".getBytes(UTF_8))) {
                String right = signature(body);
                assertThat(status(project, body, Map.of("x-hub-signature-256", right)))
                        .isEqualTo(204);
                assertThat(status(project, body, Map.of())).isEqualTo(401);
                for (String wrong :
                        List.of(signature("{}".getBytes(UTF_8)), right + "0", right.substring(0, 70) + "é")) {
                    assertThat(status(project, body, Map.of("x-hub-signature-256", wrong)))
                            .isEqualTo(401);
                }
            }
        }
    }

    private static String signature(byte[] body) {
        return "sha256=" + HexFormat.of().formatHex(Digests.hmacSha("256", "sécret".getBytes(UTF_8), body));
    }

    private static int status(TestProject project, byte[] body, Map<String, String> headers) {
        Reply reply = Futures.await(
                project.pipeline.requests().call(Event.Request.to("POST", "hook", headers, body, Sender.LOCAL)));
        return ((Reply.Sent) reply).response().status();
    }
}

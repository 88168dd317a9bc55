package dev.sluice.internal.standard;

import static dev.sluice.testing.Scripts.error;
import static dev.sluice.testing.Scripts.eval;
import static dev.sluice.testing.Scripts.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SignaturesTest {
    private static final String CRYPTO =
            "const crypto = require('crypto'), A = crypto.ALGORITHM, hex = (h) => Buffer.from(h, 'hex');";

    /** For each kind of key, pairs in every form that Node writes. */
    private static JsonNode keys;

    @BeforeAll
    static void makeKeys() throws IOException {
        keys = Peers.onNode(List.of("""
                Object.fromEntries([['RS256', 'rsa', { modulusLength: 2048 }], ['ES256', 'ec', { namedCurve: 'P-256' }],
                  ['ES512', 'ec', { namedCurve: 'P-521' }], ['ED', 'ed25519', {}]].map(([name, type, options]) => {
                  const { privateKey, publicKey } = process.getBuiltinModule('crypto').generateKeyPairSync(type, options);
                  const forms = (key, types) => [...types.map((type) => key.export({ type, format: 'pem' })), key.export({ format: 'jwk' })];
                  return [name, {
                    secret: forms(privateKey, ['pkcs8', ...({ rsa: ['pkcs1'], ec: ['sec1'] }[type] ?? [])]),
                    open: forms(publicKey, ['spki', ...(type === 'rsa' ? ['pkcs1'] : [])]),
                  }];
                }))"""), "").get(0);
    }

    /** From FIPS 180, RFC 2202, RFC 4231 and RFC 8032. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            crypto.sha1('abc')   | a9993e364706816aba3e25717850c26c9cd0d89d
            crypto.sha256('abc') | ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad
            crypto.sha512('abc') | ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a
            crypto.hmac('Jefe', 'what do ya want for nothing?', A.HMAC_SHA1, { keyEncoding: 'utf8', encoding: 'hex' }) | effcdf6ae5eb2fa2d27416d5f184df9c259a7c79
            crypto.hmac(btoa('Jefe'), 'what do ya want for nothing?', A.HMAC_SHA256) | W9zBRr9gdU5qBCQmCJV1x1oAPwidJzmDnexYuWTsOEM=
            crypto.hmac(btoa('Jefe'), 'what do ya want for nothing?', A.HMAC_SHA1)   | 7_zfauXrL6LSdBbV8YTfnCWafHk=
            crypto.sign({ kty: 'EdDSA', crv: 'Ed25519', sk: hex('9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60').toString('base64') }, '', A.ED25519, { encoding: 'hex' }) | e5564300c360ac729086e2cc806e828a84877f1eb8e5d974d873e06522490155
            """)
    void publishedVectors(String call, String expectedStart) {
        assertThat(text(CRYPTO + "return " + call)).startsWith(expectedStart);
    }

    @Test
    void signaturesVerifyWithEveryFormOfKeyAndOnlyForTheirMessage() {
        assertThat(eval(CRYPTO + """
                const results = new Set();
                for (const [pair, algorithm] of [[input.ED, A.ED25519], [input.ES256, A.ECDSA_P256_SHA256], [input.ES256, A.ECDSA_P256_SHA512]])
                  for (const secret of pair.secret) for (const open of pair.open) {
                    const signature = await crypto.sign(secret, 'é', algorithm);
                    results.add(`${await crypto.verify(signature, open, 'é', algorithm)} ${await crypto.verify(signature, open, 'e', algorithm)} ${await crypto.verify('junk', open, 'é', algorithm)}`);
                  }
                return [...results];
                """, keys.toString())).isEqualTo("[\"true false false\"]");
    }

    @Test
    void tokensPassBetweenSluiceAndJsonwebtoken() throws IOException {
        List<String> signing = Stream.of("RS256", "RS512", "PS256", "ES256", "ES512")
                .map(name -> "['%s', '%s']".formatted(name, name.replaceAll("[RP]S.*", "RS256")))
                .map(names ->
                        "(([algorithm, pair]) => input[pair].secret.slice(0, 2).map((key) => [pair, jwt.sign({ n: 1 }, key, { algorithm })]))("
                                + names + ")")
                .toList();
        List<String> verifying = List.of(
                "input.tokens.flat().flatMap(([pair, token]) => input.keys[pair].open.slice(0, -1).map((key) => jwt.verify(token, key).n)).join('')");
        String allValid = "1".repeat(16);
        assertThat(Peers.onNode(verifying, Map.of("keys", keys, "tokens", Peers.inFunction(signing, keys)))
                        .get(0)
                        .textValue())
                .isEqualTo(allValid);
        assertThat(Peers.inFunction(verifying, Map.of("keys", keys, "tokens", Peers.onNode(signing, keys)))
                        .get(0)
                        .textValue())
                .isEqualTo(allValid);
    }

    @ParameterizedTest
    @ValueSource(strings = {"['exp2']", "['b64']", "[]", "'x'", "null"})
    void aTokenWithCriticalHeadersIsRefused(String crit) {
        assertThat(error("const jwt = require('jwt'); jwt.verify(jwt.sign({}, 's', { header: { crit: " + crit
                        + " } }), 's')"))
                .isEqualTo("JsonWebTokenError: jwt has critical header parameters that are not supported");
    }

    @Test
    void aPublicKeyIsNeverTakenForASecret() {
        assertThat(eval(CRYPTO + """
                const jwt = require('jwt'), open = input.RS256.open[0];
                const signed = Buffer.from('{"alg":"HS256"}').toString('base64url') + '.e30';
                const forged = signed + '.' + await crypto.hmac(open, signed, A.HMAC_SHA256, { keyEncoding: 'utf8', encoding: 'base64url' });
                return [jwt.verify(forged, open, (e) => e.message), jwt.verify(forged, open, { algorithms: ['HS256'] }, (e) => e.message)];
                """, keys.toString())).isEqualTo("[\"invalid algorithm\",\"invalid algorithm\"]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            require('jwt').sign({}, 's', { algorithm: 'none' })      | TypeError: jwt.sign: options.algorithm must be HS, RS, PS or ES
            require('jwt').sign({}, 's', { algorithm: 'RS256' })     | TypeError: jwt.sign: key must be a private key
            crypto.hmac('k', 'm', 'md5')                             | TypeError: crypto.hmac: algorithm must be ALGORITHM.HMAC_SHA1
            crypto.sha256(5)                                         | TypeError: crypto.sha256: message must be a string or bytes, but it is 5
            crypto.sign({ crv: 'P-256', d: 5 }, 'm', A.ED25519)      | key.d must be a string
            crypto.sign({ sk: 'short' }, 'm', A.ED25519)             | key must be a private key
            crypto.createSign('RSA-SHA256')                          | crypto.createSign: is not implemented
            require('ugc').moderateMessage({})                       | ugc.moderateMessage: is not implemented
            """)
    void errorsNameTheModuleMethodAndArgument(String call, String expected) {
        assertThat(error(CRYPTO + "await " + call)).contains(expected);
    }
}

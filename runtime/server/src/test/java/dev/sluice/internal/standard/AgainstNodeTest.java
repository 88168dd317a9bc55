package dev.sluice.internal.standard;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The globals and modules give the answers of Node and of the packages that they stand in for. */
class AgainstNodeTest {
    @Test
    void urls() throws IOException {
        List<String> urls = """
                https://User:p@ss@EXAMPLE.com:443/a/./b/../c d?q=é&x='y'#f g
                http://example.com:08080
                http://example.com:0/
                http://example.com:99999/
                http:example.com\\a\\..\\b
                http://bücher.example/%2e%2E/x%zz
                http://0x7f.1/
                http://1.2.3.4.5/
                http://256.1.1.1/
                http://[0:0:0:0:0:FFFF:1.2.3.4]:80/
                http://[1:0:0:2:0:0:0:3]/
                http://[::1/
                http://a b/
                http://
                wss://h/a//b/..
                mailto:some one@example.com?subject=a b
                data:text/plain,é
                redis://:pw@Host:6379/0
                custom:/a/../b
                file:///tmp/a
                //other.example/x
                /root?x
                ../../up
                sibling#h
                ?only=query
                #only-fragment
                https:relative
                ?
                """.lines().toList();
        Peers.assertSameAnswers(
                IntStream.range(0, urls.size())
                        .boxed()
                        .flatMap(i -> Stream.of("undefined", "'https://u@base.example:8/a/b?q#f'")
                                .map(base ->
                                        "(u => [u.href, u.origin, u.protocol, u.username, u.password, u.host, u.port, u.pathname, u.search, u.hash, [...u.searchParams]])"
                                                + "(new URL(input[" + i + "], " + base + ")) // " + urls.get(i)))
                        .toList(),
                urls);
    }

    @Test
    void editingUrls() throws IOException {
        Peers.assertSameAnswers(
                """
                u.searchParams.append('a b', 'é&=~*')
                u.searchParams.set('x', 3)
                u.searchParams.delete('x'), u.searchParams.delete('b')
                u.searchParams.sort()
                u.search = '??z=#'
                u.search = ''
                u.hash = 'a b'
                u.pathname = 'p?q#r'
                u.port = '443'
                u.port = 'x'
                u.host = 'other.example:1/x'
                u.hostname = 'Other.Example'
                u.protocol = 'http'
                u.username = 'a@b', u.password = 'c:d'
                u.href = 'nonsense'
                """.lines().map(edit ->
                        "(u => (" + edit + ", [u, `${u.searchParams}`]))(new URL('https://h:8/p?x=1&b=+&x=2#f'))").toList(),
                "");
    }

    @Test
    void bytesAndText() throws IOException {
        List<String> expressions = new ArrayList<>("""
                Buffer.from('ab\\ud800')
                Buffer.from('0aFzz', 'hex')
                Buffer.from(' aG\\nk-_=x', 'base64')
                new Buffer('hi').toString('base64')
                [Buffer.isBuffer(Buffer.alloc(1)), Buffer.alloc(1) instanceof Buffer, Buffer.alloc(1).slice() instanceof Uint8Array, Buffer.isBuffer([])]
                Buffer.concat([Buffer.from([1, 258]), new Uint8Array([3])], 4)
                Buffer.alloc(5, 'ab').toString('ascii', 1, 4)
                (b => (b.slice(1)[0] = 9, b))(Buffer.alloc(2))
                (b => [b.writeUInt16BE(258, 1), b.writeInt8(-1), b.readUInt32LE(), b.readFloatBE(), b.write('é', 2), b])(Buffer.alloc(4))
                Buffer.alloc(1).readUInt16LE()
                [Buffer.from('abc').indexOf('c'), Buffer.from('a').compare(Buffer.from('ab')), Buffer.from('b').equals(Buffer.from('b')), Buffer.byteLength('é')]
                Buffer.from(JSON.parse(JSON.stringify(Buffer.from('x')))).toString()
                Buffer.from(5)
                Buffer.from('x', 'elvish')
                [...new TextEncoder().encode('é😀')]
                new TextDecoder().decode(new Uint8Array([239, 187, 191, 104, 255, 105]))
                new TextDecoder('utf-8', { fatal: true }).decode(new Uint8Array([255]))
                new TextDecoder('utf-16le').decode(new Uint8Array([233, 0]).buffer)
                (d => [d.decode(new Uint8Array([104, 240, 159]), { stream: true }), d.decode(new Uint8Array([152, 128]))])(new TextDecoder())
                new TextDecoder('elvish')
                [btoa('é\\0'), atob(' 6Q A= '), atob('6Q')]
                btoa('😀')
                atob('a')
                `${new URLSearchParams({ a: [1, 2], 'b c': null })}&${new URLSearchParams([['x', 'é']])}`
                (v => (v.self = v, (c => [c !== v, c.self === c, c.d instanceof Date, [...c.m], c.b[1], c.e.name, c.r.flags])(structuredClone(v))))({ d: new Date(0), m: new Map([[1, {}]]), b: new Int16Array([1, 2]), e: new RangeError('x'), r: /x/gi })
                Object.keys(structuredClone(JSON.parse('{"__proto__": 1}')))
                structuredClone({ f() {} })
                """.lines().toList());
        for (String encoding : List.of("utf8", "hex", "base64", "base64url", "latin1", "ascii", "utf16le")) {
            expressions.add("(t => [t, Buffer.from(t, '%1$s')])(Buffer.from('a é😀?>>ÿ!').toString('%1$s'))"
                    .formatted(encoding));
        }
        Peers.assertSameAnswers(expressions, "");
    }

    @Test
    void queryStringsAndUuids() throws IOException {
        Peers.assertSameAnswers("""
                qs.stringify({ a: 'x y&é', n: 0.0001, t: true, none: null, gone: undefined, "it's": '(*)' })
                qs.stringify({ a: [1, 2], o: { p: { q: 'r' } }, d: new Date(0) })
                qs.parse('a=1&b=x+y%20z&c&d=&=e&f=%zz'.replace('&=e', ''))
                qs.parse('a=1&a=2&b[]=3&b[]=4&c[0]=5&o[p][q]=6')
                [uuid.v3('example.com', uuid.v3.DNS), uuid.v5('é', uuid.v5.URL), uuid.NIL]
                [uuid.version(uuid.v4()), uuid.version(uuid.v7()), uuid.validate(uuid.v4().toUpperCase()), uuid.validate('x'), uuid.validate(1)]
                uuid.v5('x', 'not a namespace')
                uuid.version('x')
                """.lines().toList(), "");
    }

    @Test
    void tokensWithSecrets() throws IOException {
        String token =
                "jwt.sign({ iat: 1000, n: 1 }, 's', { expiresIn: '1h', notBefore: 10, audience: ['a', 'b'], issuer: 'i', subject: 'u', jwtid: 'j' })";
        List<String> expressions =
                new ArrayList<>("""
                TOKEN
                jwt.sign({ iat: 1 }, Buffer.from('s'), { algorithm: 'HS512', keyid: 'k', header: { x: 1 }, expiresIn: '120000' })
                jwt.sign({ a: 1 }, 's', { noTimestamp: true })
                jwt.verify(jwt.sign('text', 's'), 's')
                jwt.sign({ exp: 1 }, 's', { expiresIn: 1 })
                jwt.sign({}, 's', { expires: 1 })
                jwt.sign({}, 's', { expiresIn: 'soon' })
                jwt.sign({}, '')
                jwt.decode(TOKEN, { complete: true })
                jwt.decode('nonsense')
                jwt.verify(TOKEN, 'wrong')
                jwt.verify('a.b', 's')
                jwt.verify('a.b.c', 's')
                jwt.verify('', 's')
                jwt.verify(TOKEN, '')
                jwt.verify(btoa('{"alg":"none"}').replace(/=/g, '') + '.e30.', 's')
                jwt.verify(TOKEN, 's', (error) => [error.name, error instanceof jwt.JsonWebTokenError, error.expiredAt])
                jwt.verify(TOKEN, (header, found) => found(null, 's'), { clockTimestamp: 2000 }, (error, claims) => claims.n)
                """.replace("TOKEN", token).lines().toList());
        for (String options : List.of(
                "",
                "clockTimestamp: 1009",
                "clockTimestamp: 4600",
                "clockTimestamp: 4600, clockTolerance: 1",
                "clockTimestamp: 9999, ignoreExpiration: true",
                "audience: 'b'",
                "audience: /^a/",
                "audience: ['x', 'y']",
                "issuer: ['i']",
                "issuer: 'x'",
                "subject: 'x'",
                "jwtid: 'x'",
                "maxAge: '10m'",
                "algorithms: ['HS384']",
                "complete: true")) {
            expressions.add("jwt.verify(" + token + ", 's', { clockTimestamp: 2000, " + options + " })");
        }
        Peers.assertSameAnswers(expressions, "");
    }
}

package dev.sluice.internal.standard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Scripts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class UrlStandardTest {
    @Test
    void passesTheWebPlatformsTests() throws IOException {
        assertThat(Scripts.eval("""
                const parts = ['href', 'origin', 'protocol', 'username', 'password', 'host', 'hostname', 'port',
                  'pathname', 'search', 'searchParams', 'hash'];
                const cases = input.filter((each) => typeof each === 'object');
                const missed = cases.filter((test) => {
                  const url = URL.parse(test.input, test.base ?? undefined);
                  return test.failure ? url : !url || parts.some((part) => part in test && `${url[part]}` !== test[part]);
                });
                return [cases.length > 800, ...missed.map((test) => [test.input, test.base])];""", Conformance.read("wpt-urltestdata.json"))).isEqualTo("[true]");
    }

    @Test
    void internationalNames() throws IOException {
        Peers.assertSameAnswers(
                """
                faß.de
                βόλος.com
                ＥＸＡＭＰＬＥ。com
                a\u00ADb.é
                a\u200Db.com
                😀.example
                -é-.a..b
                אa.com
                ①②⑦.0.0.1
                a／b.com
                0x000000000000007f.0000000000000001
                """.lines().map(host -> "new URL('https://" + host + "').host").toList(), "");
    }

    @Test
    void setters() throws IOException {
        List<String> urls = List.of(
                "https://u:p@h:8/p?q#f",
                "http://h:443/",
                "file:///C:/a",
                "file://h/a",
                "x://h/p",
                "x:/p",
                "x:///p",
                "mailto:a?q");
        List<String> edits = """
                protocol = 'HTTPS:x'
                protocol = 'file'
                protocol = 'y'
                protocol = 'a/b'
                username = 'a:b\\\\\\t'
                host = 'o:99x'
                host = 'o:'
                host = '[::1]:1'
                host = 'a@b'
                host = ''
                hostname = 'o\\n.x#y'
                hostname = 'o:1'
                hostname = 'o '
                port = '\\t80/'
                port = '65536'
                port = ''
                pathname = ''
                pathname = '//a/../b '
                pathname = '\\\\a\\0'
                search = ' \\t\\'#'
                hash = '##\\0'
                """.lines().toList();
        List<String> expressions = new ArrayList<>();
        urls.forEach(url ->
                edits.forEach(edit -> expressions.add("(u => (u." + edit + ", u.href))(new URL('" + url + "'))")));
        // Node 20 departs from the standard here: it drops the port.
        expressions.removeIf(expression -> expression.matches(".*u\\.host = .*'x:/(//)?p'.*"));
        Peers.assertSameAnswers(expressions, "");
    }
}

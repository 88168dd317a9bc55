package dev.sluice.internal.outbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.ModuleException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpUrlTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            HTTP://Example.TEST:80             | http://example.test/
            https://a.test:443?x=1#part        | https://a.test/?x=1
            http://a.test/a b/é?q=50% "off"%21 | http://a.test/a%20b/%C3%A9?q=50%25%20%22off%22%21
            http://a.test/a/./b/../../../c/..  | http://a.test/
            http://u:p@ss@a.test:81//x         | http://a.test:81//x
            http://a.test\\@b.test/            | http://a.test/@b.test/
            http://a.test/f/%2e%2e/x?it's      | http://a.test/f/%2e%2e/x?it's
            http://a.test#@b.test/             | http://a.test/
            http://bücher.test/                | http://xn--bcher-kva.test/
            """)
    void readsAsABrowserDoes(String text, String expected) {
        assertThat(HttpUrl.parse(text)).hasToString(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            d                 | https://a.test:81/b/d
            ../d?x            | https://a.test:81/d?x
            /d                | https://a.test:81/d
            ?y                | https://a.test:81/b/c?y
            '#f'              | https://a.test:81/b/c?q
            /\\b.test/d       | https://a.test:81//b.test/d
            //b.test/d        | https://b.test/d
            http://b.test     | http://b.test/
            """)
    void resolvesALocation(String location, String expected) {
        assertThat(HttpUrl.parse("https://a.test:81/b/c?q").resolve(location)).hasToString(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "/path",
                "a.test",
                "file:///x",
                "ftp://a.test",
                "http://",
                "https:///a.test/x",
                "https:a.test",
                "http://a.test:0",
                "http://a.test:65536",
                "http://a.test:x",
                "http://a b/",
                "http://1.2.3.4.5",
                "http://256.0.0.1",
                "http://4294967296",
                "http://08.0.0.1",
                "http://a.1",
                "http://[::1",
                "http://[fe80::1%25lo]",
                "http://[1.2.3.4]",
                "http://%31%32%37.0.0.1"
            })
    void refusesWhatIsNotAnHttpUrl(String text) {
        assertThatThrownBy(() -> HttpUrl.parse(text))
                .isInstanceOf(ModuleException.class)
                .hasMessageStartingWith("url is not valid: ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"https:b.test", "///b.test/x", "ftp://b.test"})
    void refusesALocationThatOnlyABrowserWouldRepair(String location) {
        assertThatThrownBy(() -> HttpUrl.parse("http://a.test/").resolve(location))
                .hasMessageStartingWith("url is not valid: ");
    }

    @Property(seed = "4", tries = 2000)
    void whatIsAcceptedIsSafeToSendAndReadsBackTheSame(
            @ForAll
                    @StringLength(max = 12)
                    @Chars({'a', '0', '1', 'x', '.', '/', '\\', '?', '#', '@', ':', '%', '[', ']', ' ', '\r', '\n', 'é'
                    })
                    String rest) {
        HttpUrl url;
        try {
            url = HttpUrl.parse("http://" + rest);
        } catch (ModuleException e) {
            assertThat(e).hasMessageStartingWith("url is not valid: ");
            return;
        }
        assertThat(url.toString()).matches("[!-~]+");
        assertThat(HttpUrl.parse(url.toString())).hasToString(url.toString());
    }
}

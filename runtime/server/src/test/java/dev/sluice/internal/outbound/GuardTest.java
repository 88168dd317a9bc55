package dev.sluice.internal.outbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.names.Host;
import dev.sluice.testing.Folders;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pure functions only: nothing here opens a socket or asks a resolver. */
class GuardTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            PUBLIC      | 1.1.1.1 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 223.255.255.255
            PUBLIC      | [2606:4700::1111] [::ffff:8.8.8.8] [64:ff9b::808:808] [2002:808:808::1] 134744072
            LOOPBACK    | 127.0.0.1 127.255.255.254 [::1] [0:0:0:0:0:0:0:1] [::ffff:127.0.0.1] [::ffff:7f00:1]
            LOOPBACK    | 2130706433 0x7f000001 0X7F.1 017700000001 0177.0.0.01 127.1 127.0.1 127.0.0.1. １２７。０。０。１
            LOOPBACK    | [64:ff9b::7f00:1] [2002:7f00:1::]
            PRIVATE     | 10.0.0.0 10.255.255.255 172.16.0.0 172.31.255.255 192.168.1.1 100.64.0.0 100.127.255.255
            PRIVATE     | 168.63.129.16 [fc00::] [fd00:ec2::254] [fec0::1] [64:ff9b::a00:1] [2002:c0a8:101::1] 012.1
            LINK_LOCAL  | 169.254.169.254 0xa9fea9fe [fe80::1] [febf::1] [::ffff:169.254.169.254] [64:ff9b::a9fe:a9fe]
            UNSPECIFIED | 0.0.0.0 0 0x0 [::] [::ffff:0.0.0.0]
            MULTICAST   | 224.0.0.1 239.255.255.255 255.255.255.255 [ff02::1]
            RESERVED    | 0.0.0.1 192.0.0.192 192.0.2.1 198.19.0.1 240.0.0.1 [2001:db8::1] [2001:0:1:2::3] [100::1]
            RESERVED    | [::127.0.0.1] [::ffff:0:127.0.0.1] [64:ff9b:1::a00:1]
            """)
    void classifiesEverySpelling(AddressKind kind, String hosts) {
        for (String host : hosts.split(" ")) {
            assertThat(AddressKind.of(
                            HttpUrl.parse("http://" + host + "/").host().address()))
                    .as(host)
                    .isEqualTo(kind);
        }
    }

    @Property(seed = "4", tries = 500)
    void anAddressIsTheSameInEveryDisguise(@ForAll int bits) throws UnknownHostException {
        InetAddress plain =
                InetAddress.getByAddress(ByteBuffer.allocate(4).putInt(bits).array());
        String groups = "%x:%x".formatted(bits >>> 16, bits & 0xffff);
        for (String host : List.of(
                Integer.toUnsignedString(bits),
                "0x" + Integer.toHexString(bits),
                "0" + Integer.toOctalString(bits),
                "[::ffff:" + groups + "]",
                "[64:ff9b::" + groups + "]",
                "[2002:" + groups + "::1]")) {
            assertThat(AddressKind.of(Host.parse(host).address())).as(host).isEqualTo(AddressKind.of(plain));
        }
        byte[] mapped =
                ByteBuffer.allocate(16).putInt(8, 0xffff).putInt(12, bits).array();
        assertThat(AddressKind.of(Inet6Address.getByAddress(null, mapped, 0))).isEqualTo(AddressKind.of(plain));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            127.0.0.1:9000 | http://127.0.0.1:9000  | 127.0.0.1 | true
            127.0.0.1:9000 | http://localhost:9000  | 127.0.0.1 | true
            127.0.0.1:9000 | http://127.0.0.1:9001  | 127.0.0.1 | false
            127.0.0.1:9000 | http://127.0.0.2:9000  | 127.0.0.2 | false
            127.0.0.1      | http://127.0.0.1:1     | 127.0.0.1 | true
            DB.internal    | http://db.internal.:81 | 10.0.0.5  | true
            db.internal    | http://x.db.internal   | 10.0.0.5  | false
            db.internal    | http://10.0.0.5        | 10.0.0.5  | false
            my_db:443      | https://my_db          | 10.0.0.5  | true
            my_db:443      | http://my_db           | 10.0.0.5  | false
            10.1.0.0/16    | http://a.test          | 10.1.9.9  | true
            10.1.0.0/16    | http://a.test          | 10.2.0.0  | false
            10.0.0.0/8     | http://a.test          | a00::1    | false
            fd00::/8       | http://a.test          | fd12::1   | true
            ::1            | http://[::1]:5         | ::1       | true
            [::1]:5        | http://[::1]:5         | ::1       | true
            [::1]:5        | http://[::1]:6         | ::1       | false
            0.0.0.0/0      | http://0.0.0.0         | 0.0.0.0   | false
            0.0.0.0/0      | http://224.0.0.1       | 224.0.0.1 | false
            other.test     | http://a.test          | 8.8.8.8   | true
            """)
    void followsTheAllowList(String rule, String url, String address, boolean permitted) {
        AllowList allowed = allowList(rule);
        if (permitted) {
            assertThat(Guard.permitted(HttpUrl.parse(url), addresses(address), allowed))
                    .isEqualTo(addresses(address));
        } else {
            assertThatThrownBy(() -> Guard.permitted(HttpUrl.parse(url), addresses(address), allowed))
                    .isInstanceOf(ModuleException.class)
                    .hasMessageStartingWith("refused");
        }
    }

    @Test
    void aPublicAddressDoesNotVouchForTheOthersOfItsName() {
        assertThat(Guard.permitted(
                        HttpUrl.parse("http://a.test"), addresses("10.0.0.1", "8.8.8.8", "::1"), AllowList.EMPTY))
                .isEqualTo(addresses("8.8.8.8"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            http://localhost:9000 | leave out the scheme
            *.internal            | there are no wildcards
            localhost:0           | the port must be from 1 to 65535
            localhost:65536       | the port must be from 1 to 65535
            localhost:*           | there are no wildcards
            10.0.0.0/33           | a range is an address and a number of bits
            10/8                  | a range is an address and a number of bits
            localhost/path        | a range is an address and a number of bits
            9000                  | write a host or an address in full
            two words             | the host is neither a name nor an address
            """)
    void aBadRuleIsReportedWithItsLine(String rule, String fix) {
        assertThatThrownBy(() -> allowList(rule))
                .isInstanceOf(ProjectException.class)
                .hasMessageStartingWith("sluice.yaml:3:7: '" + rule + "' cannot be used: " + fix);
    }

    private static AllowList allowList(String rule) {
        return Folders.manifest("outbound:\n  allow:\n    - \"" + rule + "\"").allowed();
    }

    private static List<InetAddress> addresses(String... literals) {
        return Stream.of(literals).map(InetAddress::ofLiteral).toList();
    }
}

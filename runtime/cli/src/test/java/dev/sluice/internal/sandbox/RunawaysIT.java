package dev.sluice.internal.sandbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.ServerProcess;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scripts that run away or try to get out, each against a real server, beside a function that must go on answering. */
class RunawaysIT {
    /** {@code code} is harmless or fails quickly when {@code n} is 1, which is how it is warmed up. */
    private record Attempt(String expected, String code) {}

    private static final String OVER = "limits\\.(cpu|allocation)";

    private static final List<Attempt> ATTEMPTS = List.of(
            new Attempt(OVER, "let i = 0; do { i = (i + 1) & 7; } while (n > 1);"),
            new Attempt(OVER, "for (let a = 0; a < n; a++) for (let b = 0; b < n; b++) sink = a ^ b;"),
            new Attempt(
                    OVER, "for (let i = 0; i < n; i++) try { for (let j = 0; j < n; j++) sink = j; } catch { i = 0; }"),
            new Attempt(OVER, "try { throw 1; } catch {} finally { for (let i = 0; i < n; i++) sink = i & 1; }"),
            new Attempt(OVER, "return { get x() { for (let i = 0; i < n; i++) sink = i & 1; } }.x;"),
            new Attempt(OVER, "return { toJSON() { for (let i = 0; i < n; i++) sink = i & 1; } };"),
            new Attempt(
                    OVER,
                    "return new Proxy({}, { ownKeys() { for (let i = 0; i < n; i++) sink = i & 1; return []; } });"),
            new Attempt(OVER, "for (sink of (function* () { for (let i = 0; i < n; i++) yield 1; })());"),
            new Attempt(OVER, "const again = () => n > 1 ? Promise.resolve().then(again) : 1; return again();"),
            new Attempt(OVER, "const again = () => { if (n > 1) Promise.resolve().then(again); }; again();"),
            new Attempt(OVER, "return { then(resolve) { resolve(n > 1 ? this : 1); } };"),
            new Attempt(OVER, "const f = (d) => d < 1 ? 1 : f(d - 1) + f(d - 1); return f(Math.min(n, 90));"),
            new Attempt(OVER + "|RangeError", "const f = (d) => d < 1 ? 1 : f(d - 1) + 1; return f(n);"),
            new Attempt(OVER, "return /^(a+)+\\1b$/.test('a'.repeat(Math.min(n, 60)) + 'cb');"),
            new Attempt(OVER + "|RangeError", "let b = 3n; for (let i = 0; i < n; i++) sink = b = (b << 64n) + 1n;"),
            new Attempt("RangeError", "return 'x'.repeat(Math.min(n, 1e9)).length;"),
            new Attempt("RangeError", "let s = 'x'; for (let i = 0; i < n; i++) s += s;"),
            new Attempt("RangeError", "return new ArrayBuffer(Math.min(n, 2e9)).byteLength;"),
            new Attempt("RangeError", "return new Float64Array(Math.min(n, 2e8)).length;"),
            new Attempt(OVER, "const all = []; for (let i = 0; i < n; i++) all.push([i]);"),
            new Attempt(OVER, "const all = new Map(); for (let i = 0; i < n; i++) all.set(i, i);"),
            new Attempt(OVER + "|out of memory", "return new Array(Math.min(n, 2e9)).fill(1).length;"),
            new Attempt("limits\\.kvCalls", "for (let i = 1; i < n; i++) require('kvstore').get('k').catch(() => {});"),
            new Attempt("Java is not defined", "return Java.type('java.lang.System').getenv();"),
            new Attempt("Polyglot is not defined", "return Function('return Polyglot')().eval('js', '1');"),
            new Attempt("load is not defined", "return load('sluice.yaml');"),
            new Attempt("TypeError", "return require('kvstore').get.constructor('return process')().binding('fs');"),
            new Attempt("Cannot find module", "return require('fs');"),
            new Attempt("inside the project folder", "return require('../outside.js');"),
            new Attempt("TypeError", "try { require('kvstore').getKeys.caller(); } catch (e) { return e.getClass(); }"),
            new Attempt("healthySecret is not defined", "return healthySecret;"));

    /** Cancelling does not reach these, inside one built-in or at the very top of the stack, so each can run only once. */
    private static final List<Attempt> UNSTOPPABLE = List.of(
            new Attempt(OVER, "return Array.prototype.indexOf.call({ length: 2 ** 53 - 1 }, 1);"),
            new Attempt(OVER, "return 'a'.repeat(1e6).indexOf('a'.repeat(5e5) + 'b');"),
            new Attempt(OVER, "const f = (d) => { try { if (d > 0) f(d - 1); } catch { f(d - 1); } }; f(n);"),
            new Attempt(OVER, "return (7n ** 100000000n).toString().length;"));

    private static String function(Attempt attempt) {
        return """
            let sink;
            function attempt(n) { %s }
            export default async (request, response) => {
              if (request.params.warm) {
                for (let i = 0; i < 20; i++) try { attempt(1); } catch {}
                return response.send();
              }
              try {
                return response.send([await attempt(2 ** 53)]);
              } catch (e) {
                return response.send(`${e.name}: ${e.message}`, 500);
              }
            };""".formatted(attempt.code());
    }

    /** Compiles each attempt fully, as soon as it is warm, and makes the caller wait for that. */
    private static final String COMPILE_ON_CUE = "-Dsluice.engineLog=true"
            + Stream.of(
                            "TraceCompilation=true",
                            "BackgroundCompilation=false",
                            "CompileOnly=attempt",
                            "OSR=false",
                            "MultiTier=false",
                            "Splitting=false",
                            "MinInvokeThreshold=10",
                            "SingleTierCompilationThreshold=10")
                    .reduce("", (options, option) -> options + " -Dpolyglot.engine." + option);

    @ParameterizedTest
    @ValueSource(strings = {"thread", "process"})
    void eachGetsItsErrorAndTheHealthyFunctionGoesOn(String isolation, @TempDir Path folder) throws IOException {
        ProcessBuilder command = ServerProcess.command(
                ServerProcess.DIST, "serve", project(folder), "--port=0", "--isolation", isolation);
        command.environment().put("SLUICE_JAVA_OPTS", COMPILE_ON_CUE);
        try (ServerProcess server = ServerProcess.start(command)) {
            Client client = server.client();
            for (int i = 0; i < ATTEMPTS.size(); i++) {
                assertFails(client, i, ATTEMPTS.get(i));
                assertThat(client.get("/fn/" + i + "?warm=1").statusCode())
                        .as("warming %s", ATTEMPTS.get(i))
                        .isEqualTo(200);
                assertThat(server.log())
                        .as("compiling %s", ATTEMPTS.get(i))
                        .containsPattern("opt done .*Src /?f" + i + "\\.js");
                assertFails(client, i, ATTEMPTS.get(i));
            }

            int first = ATTEMPTS.size();
            assertFails(client, first, UNSTOPPABLE.getFirst());
            // This waits behind the stuck thread, and so is answered only once that has been found out.
            assertThat(client.get("/fn/" + first).body()).contains("quarantined");
            String measure = isolation.equals("thread") ? "quarantined" : "isolated";
            client.getUntil("/healthz", "{\"function\":\"f" + first + "\",\"state\":\"" + measure + "\"}");
            if (isolation.equals("thread")) {
                // It has the same source, as a new version of the function would.
                assertThat(client.get("/fn/twin").body()).contains("quarantined");
            }
            for (int i = 1; i < UNSTOPPABLE.size(); i++) {
                assertFails(client, first + i, UNSTOPPABLE.get(i));
            }
        }
    }

    private static void assertFails(Client client, int index, Attempt attempt) {
        HttpResponse<String> reply = client.get("/fn/" + index);
        assertThat(reply.statusCode() + " " + reply.body())
                .as("%s", attempt)
                .startsWith("500")
                .containsPattern(attempt.expected());
        assertThat(client.get("/fn/healthy").body()).as("after %s", attempt).isEqualTo("well");
    }

    private static Path project(Path folder) {
        StringBuilder manifest =
                new StringBuilder("functions:\n  healthy: { file: healthy.js, trigger: request, path: healthy }\n");
        List<String> files = new ArrayList<>(List.of(
                "healthy.js", "healthySecret = 1; export default (request, response) => response.send('well')"));
        List<Attempt> all =
                Stream.concat(ATTEMPTS.stream(), UNSTOPPABLE.stream()).toList();
        for (int i = 0; i < all.size(); i++) {
            manifest.append(
                    "  f%1$d: { file: f%1$d.js, trigger: request, path: '%1$d', limits: { cpu: 200ms, timeout: 2m } }\n"
                            .formatted(i));
            files.addAll(List.of("f" + i + ".js", function(all.get(i))));
        }
        manifest.append("  twin: { file: f" + ATTEMPTS.size() + ".js, trigger: request, path: twin }\n");
        Folders.write(folder.resolve("outside.js"), "module.exports = 'reached';");
        return Folders.project(folder.resolve("project"), manifest.toString(), files.toArray(String[]::new));
    }
}

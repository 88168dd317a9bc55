package dev.sluice.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.Sluice;
import dev.sluice.SluiceException;
import dev.sluice.api.Exports;
import dev.sluice.api.Json;
import dev.sluice.api.SluiceModule;
import dev.sluice.testing.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.FilePosition;
import org.junit.platform.engine.support.descriptor.FileSource;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Events;

/** Runs the nested classes, which stand for a user's tests, in a JUnit of their own. */
class SluiceExtensionTest {
    private static final List<Sluice> STARTED = new CopyOnWriteArrayList<>();

    @TempDir
    static Path project;

    @BeforeEach
    void writeProject() {
        STARTED.clear();
        Folders.project(
                project,
                "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 30s, timeout: 2m } } }",
                "f.js",
                "export default (r) => { console.log('saw', r.message); r.message *= require('factor').value; return r.ok(); }",
                "sub folder/f.test.yaml",
                """
                cases:
                  - { name: doubles, channel: in, message: 2, expect: { message: 4 } }
                  - { name: triples, channel: in, message: 2, expect: { message: 6 } }""");
    }

    private static Events run(Class<?> tests) {
        return EngineTestKit.engine("junit-jupiter")
                .selectors(DiscoverySelectors.selectClass(tests))
                .execute()
                .allEvents();
    }

    private static SluiceExtension extension() {
        return SluiceExtension.of(Sluice.builder().project(project).module(new SluiceModule() {
            @Override
            public String name() {
                return "factor";
            }

            @Override
            public void define(Exports exports) {
                exports.constant("value", 2);
                exports.asyncFunction(
                        "fromAnotherThread",
                        _ -> CompletableFuture.supplyAsync(
                                () -> 2, CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS)));
            }
        }));
    }

    private static void use(Sluice sluice) {
        assertThat(sluice.publish("in", Json.parse("3")).join().body()).hasToString("6");
        STARTED.add(sluice);
    }

    private static void assertAllAreClosed() {
        assertThat(STARTED)
                .allSatisfy(sluice -> assertThat(sluice.publish("c", Json.NULL)).isCompletedExceptionally());
    }

    static class OneForEachTest {
        @RegisterExtension
        SluiceExtension extension = extension();

        @Test
        void asAParameter(Sluice sluice) {
            use(sluice);
        }

        @Test
        void fromTheField() {
            use(extension.sluice());
        }
    }

    @Test
    void anInstanceFieldGivesEachTestItsOwn() {
        assertThat(run(OneForEachTest.class).failed().list()).isEmpty();
        assertThat(STARTED).hasSize(2).doesNotHaveDuplicates();
        assertAllAreClosed();
    }

    static class OneForTheClass {
        @RegisterExtension
        static SluiceExtension extension = extension();

        @Test
        void outer(Sluice sluice) {
            use(sluice);
        }

        @Nested
        class Inner {
            @Test
            void inner(Sluice sluice) {
                use(sluice);
            }
        }

        @AfterAll
        static void last(Sluice sluice) {
            use(sluice);
        }
    }

    @Test
    void aStaticFieldGivesTheClassOne() {
        assertThat(run(OneForTheClass.class).failed().list()).isEmpty();
        assertThat(STARTED).hasSize(3).containsOnly(STARTED.getFirst());
        assertAllAreClosed();
    }

    static class YamlTests {
        @TestFactory
        Stream<DynamicNode> cases() {
            return extension().projectTests();
        }
    }

    @Test
    void eachCaseIsATestThatKnowsItsLine() throws IOException {
        Events events = run(YamlTests.class);

        assertThat(events.succeeded().map(event -> event.getTestDescriptor().getDisplayName()))
                .contains("doubles", "sub folder/f.test.yaml");
        assertThat(events.failed().list()).singleElement().satisfies(failed -> {
            assertThat(failed.getTestDescriptor().getSource())
                    .contains(FileSource.from(
                            project.resolve("sub folder/f.test.yaml").toFile(), FilePosition.from(3)));
            assertThat(failed.getRequiredPayload(TestExecutionResult.class)
                            .getThrowable()
                            .orElseThrow())
                    .hasMessage("sub folder/f.test.yaml:3: triples\nmessage: expected 6, got 4\nlog: saw 2");
        });
    }

    @Test
    void aMistakeInATestFileOrNoTestAtAllIsAFailure() throws IOException {
        Path file = Folders.write(project.resolve("sub folder/f.test.yaml"), "cases: [{ chanel: in }]");
        assertThatThrownBy(extension()::projectTests)
                .isInstanceOf(SluiceException.class)
                .hasMessageContaining("f.test.yaml:1:11: unknown key 'chanel'");

        Files.delete(file);
        assertThatThrownBy(extension()::projectTests).hasMessageContaining("has no tests");
    }

    @Test
    void theClockWaitsForAModulesOwnThread() {
        Folders.write(project.resolve("f.js"), """
                const late = () => new Promise((resolve) => setTimeout(resolve, 1, 'too late'));
                export default async (r) => {
                  r.message = await Promise.race([require('factor').fromAnotherThread(), late()]);
                  return r.ok();
                };""");
        Folders.write(
                project.resolve("sub folder/f.test.yaml"),
                "cases: [{ name: waits, channel: in, message: 0, expect: { message: 2 } }]");

        assertThat(run(YamlTests.class)
                        .succeeded()
                        .map(event -> event.getTestDescriptor().getDisplayName()))
                .contains("waits");
    }
}

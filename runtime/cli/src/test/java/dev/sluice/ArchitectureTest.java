package dev.sluice;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** Each may depend only on those after it. */
    private static final List<String> LAYERS = List.of(
            "replay",
            "cases",
            "server",
            "http",
            "observe",
            "outbound",
            "graal",
            "sqlite",
            "redis",
            "mqtt",
            "kafka",
            "webhook",
            "process",
            "supervision",
            "session",
            "deploy",
            "relay",
            "pipeline",
            "sandbox",
            "secrets",
            "access",
            "channels",
            "store",
            "manifest",
            "connector",
            "source",
            "names",
            "text",
            "memory",
            "concurrent",
            "script",
            "json",
            "url");

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("-tests.jar"))
            .importPackages("dev.sluice");

    private static String[] packages(List<String> names) {
        return names.stream().map(name -> "dev.sluice.internal." + name + "..").toArray(String[]::new);
    }

    @Test
    void layersDependOnlyDownwards() {
        for (int i = 1; i < LAYERS.size(); i++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(packages(LAYERS.subList(i, i + 1)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(LAYERS.subList(0, i)))
                    .check(CLASSES);
        }
    }

    @Test
    void everyClassIsForUsersOrInALayerOrAModule() {
        classes()
                .that()
                .resideOutsideOfPackages(
                        "dev.sluice",
                        "dev.sluice.api..",
                        "dev.sluice.jsonpath..",
                        "dev.sluice.testkit",
                        "dev.sluice.cli..")
                .and()
                .resideOutsideOfPackages(packages(List.of("schema", "standard")))
                .should()
                .resideInAnyPackage(packages(LAYERS))
                .check(CLASSES);
    }

    @Test
    void noTwoClassesHaveOneName() {
        assertThat(CLASSES.stream()
                        .filter(JavaClass::isTopLevelClass)
                        .map(JavaClass::getSimpleName)
                        .filter(name -> !name.equals("package-info")))
                .doesNotHaveDuplicates();
    }

    @Test
    void onlyTheServerChoosesImplementations() {
        for (String implementation : packages(List.of("graal", "process", "outbound", "http", "store.memory"))) {
            keep(implementation, implementation, "dev.sluice.internal.server");
        }
        keep("dev.sluice.internal.supervision..", packages(List.of("supervision", "graal", "server")));
    }

    @Test
    void backendsAreKnownOnlyByTheirAddresses() {
        keep("dev.sluice.internal.mqtt..", "dev.sluice.internal.mqtt..");
        keep("dev.sluice.internal.redis..", "dev.sluice.internal.redis..");
        keep("dev.sluice.internal.sqlite..", "dev.sluice.internal.sqlite..");
    }

    @Test
    void nothingCallsBackUpThePipeline() {
        List<String> parts = List.of(
                "Pipeline",
                "Publishing",
                "PublishOperation",
                "Committer",
                "RequestFunctions",
                "Intervals",
                "AfterWork",
                "Deployments",
                "Invoker",
                "FunctionCall");
        for (int i = 1; i < parts.size(); i++) {
            noClasses()
                    .that()
                    .haveNameMatching(".*\\.pipeline\\." + parts.get(i) + "(\\$.*)?")
                    .should()
                    .dependOnClassesThat()
                    .haveNameMatching(".*\\.pipeline\\.(" + String.join("|", parts.subList(0, i)) + ")")
                    .check(CLASSES);
        }
    }

    /** The JSONPath library is used alone, so it has a parser of its own. */
    @Test
    void jacksonIsSetUpInOnePlace() {
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.(Jackson|PartialReader)(\\$.*)?")
                .should()
                .callCodeUnitWhere(
                        DescribedPredicate.describe(
                                "it makes a Jackson mapper or factory",
                                call -> call.getTarget()
                                        .getFullName()
                                        .matches(
                                                "com\\.fasterxml\\..*(Mapper|JsonFactory|Constraints)\\.(<init>|builder)\\(.*")))
                .check(CLASSES);
    }

    @Test
    void librariesStayWhereTheyBelong() {
        keep("org.graalvm.polyglot..", "dev.sluice.internal.graal..");
        keep("org.graalvm.shadowed..", "dev.sluice.internal.graal..", "dev.sluice.internal.url");
        noClasses()
                .that()
                .haveNameNotMatching(
                        ".*\\.Engine(Globals|Objects|Json|Keys|Dates|Parsers|Regexes|Modules|Coverage|Compilers).*")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("com.oracle.truffle..")
                .check(CLASSES);
        keep("java.sql..", "dev.sluice.internal.sqlite..");
        keep(
                "io.vertx..",
                "dev.sluice",
                "dev.sluice.internal.server",
                "dev.sluice.internal.http..",
                "dev.sluice.internal.mqtt..",
                "dev.sluice.internal.redis..");
        keep("org.apache.kafka..", "dev.sluice.internal.kafka");
        keep("com.caoccao..", "dev.sluice.internal.source");
        keep("picocli..", "dev.sluice.cli..");
    }

    @Test
    void theRuntimeKnowsModulesOnlyByTheirInterface() {
        keep("dev.sluice.internal.standard..", "dev.sluice.internal.standard..");
    }

    @Test
    void modulesReachTheWorldOnlyThroughPorts() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.sluice.jsonpath..")
                .or()
                .resideInAnyPackage(packages(List.of("standard", "schema", "json", "url")))
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java\\.nio\\.(file|channels)\\..*|java\\.net\\.(http\\..*|.*Socket|URL|InetAddress)"
                        + "|java\\.io\\.File.*|java\\.lang\\.(Thread|ProcessBuilder)")
                .check(CLASSES);
    }

    private static void keep(String dependency, String... within) {
        noClasses()
                .that()
                .resideOutsideOfPackages(within)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(dependency)
                .check(CLASSES);
    }
}

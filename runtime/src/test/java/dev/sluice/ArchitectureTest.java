package dev.sluice;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** Each may depend only on those after it. */
    private static final List<String> LAYERS = List.of(
            "cli",
            "cases",
            "http",
            "observe",
            "deploy",
            "pipeline",
            "sandbox",
            "outbound",
            "secrets",
            "access",
            "channels",
            "store",
            "manifest",
            "names",
            "text");

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.sluice");

    private static String[] packages(List<String> names) {
        return names.stream().map(name -> "dev.sluice." + name + "..").toArray(String[]::new);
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
    void everyClassIsInALayerOrAModule() {
        classes()
                .that()
                .resideOutsideOfPackages(packages(List.of("api", "jsonpath", "schema", "standard")))
                .should()
                .resideInAnyPackage(packages(LAYERS))
                .check(CLASSES);
    }

    @Test
    void onlyCommandsChooseImplementations() {
        for (String implementation :
                packages(List.of("sandbox.graal", "sandbox.process", "store.sqlite", "store.redis", "store.memory"))) {
            keep(implementation, implementation, "dev.sluice.cli..");
        }
    }

    @Test
    void librariesStayWhereTheyBelong() {
        keep("org.graalvm..", "dev.sluice.sandbox.graal..");
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.Engine(Objects|Json|Keys).*")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("com.oracle.truffle..")
                .check(CLASSES);
        keep("java.sql..", "dev.sluice.store.sqlite..");
        keep(
                "io.vertx..",
                "dev.sluice.outbound..",
                "dev.sluice.http..",
                "dev.sluice.store.redis..",
                "dev.sluice.cli..");
        keep("picocli..", "dev.sluice.cli..");
    }

    @Test
    void theRuntimeKnowsModulesOnlyByTheirInterface() {
        keep("dev.sluice.standard..", "dev.sluice.standard..");
    }

    @Test
    void modulesReachTheWorldOnlyThroughPorts() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(List.of("standard", "jsonpath", "schema")))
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

package org.spikefix;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.spikefix.compile.Block;
import org.spikefix.compile.Plan;
import org.spikefix.network.Network;
import org.spikefix.network.Values;

class ArchitectureTest {
    /** Each may use only those before it. */
    private static final List<String> LAYERS = List.of(
            "fixed",
            "io",
            "network",
            "compile",
            "engine",
            "experiment",
            "papers",
            "rewrite",
            "chip",
            "proto",
            "format",
            "device",
            "run",
            "analysis",
            "report",
            "cli");

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.spikefix");

    @Test
    void dependenciesPointOneWay() {
        slices().matching("org.spikefix.(*)..").should().beFreeOfCycles().check(CLASSES);
        for (String family : List.of("papers", "format", "analysis")) {
            slices().matching("org.spikefix." + family + ".(*)..")
                    .should()
                    .beFreeOfCycles()
                    .check(CLASSES);
        }
        for (int k = 0; k + 1 < LAYERS.size(); k++) {
            noClasses()
                    .that()
                    .resideInAPackage("org.spikefix." + LAYERS.get(k) + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(LAYERS.stream()
                            .skip(k + 1L)
                            .map(layer -> "org.spikefix." + layer + "..")
                            .toArray(String[]::new))
                    .check(CLASSES);
        }
    }

    @Test
    void onlyTheVectorTwinsNeedTheVectorModule() {
        noClasses()
                .that()
                .haveSimpleNameNotEndingWith("Lanes")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("jdk.incubator.vector")
                .check(CLASSES);
    }

    @Test
    void theIntegerEngineSeesNoRealValuedNetwork() {
        noClasses()
                .that()
                .resideInAPackage("..chip.generic")
                .and()
                .haveNameNotMatching(".*(Compiler|Generic)")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Plan.class, Block.class, Network.class, Values.class)
                .check(CLASSES);
    }
}

package org.spikefix;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.spikefix.model.Network;
import org.spikefix.model.Values;
import org.spikefix.plan.Block;
import org.spikefix.plan.Plan;

class ArchitectureTest {
    /** Each may use only those before it. */
    private static final List<String> LAYERS = List.of(
            "fixed",
            "model",
            "io",
            "profile",
            "plan",
            "image",
            "proto",
            "store",
            "engine",
            "target",
            "device",
            "protocol",
            "nir",
            "config",
            "batch",
            "reproduce",
            "compare",
            "diagnose",
            "sweep",
            "report",
            "cli");

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.spikefix");

    @Test
    void dependenciesPointOneWay() {
        slices().matching("org.spikefix.(*)..").should().beFreeOfCycles().check(CLASSES);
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
                .resideInAPackage("..target.generic")
                .and()
                .haveNameNotMatching(".*(Compiler|Generic)")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Plan.class, Block.class, Network.class, Values.class)
                .check(CLASSES);
    }
}

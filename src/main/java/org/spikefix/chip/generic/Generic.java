package org.spikefix.chip.generic;

import org.spikefix.chip.Chip;
import org.spikefix.chip.Fit;
import org.spikefix.compile.Image;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;

/** The design of no particular chip: its profile gives every width, and it has no limits. */
public final class Generic implements Chip {
    @Override
    public void examine(Plan plan, Profile profile, Fit fit) {
        GenericCompiler.examine(plan, fit);
    }

    @Override
    public Image compile(Plan plan, Profile profile) {
        return GenericCompiler.compile(plan, profile);
    }

    @Override
    public Backend start(Image image, int seed, boolean metered) {
        return GenericEngine.of(image, seed, metered ? GenericEngine.Kernels.METERED : GenericEngine.Kernels.fastest());
    }
}

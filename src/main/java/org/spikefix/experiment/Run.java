package org.spikefix.experiment;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Backend;

/**
 * What one run left.
 *
 * @param runaway why it was stopped early, or null
 */
public record Run(
        Measures measures,
        Recording spikes,
        List<Backend.Counter> counters,
        double loopSeconds,
        @Nullable String runaway) {}

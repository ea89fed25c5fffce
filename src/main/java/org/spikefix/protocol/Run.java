package org.spikefix.protocol;

import org.spikefix.engine.Backend;
import java.util.List;
import org.jspecify.annotations.Nullable;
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

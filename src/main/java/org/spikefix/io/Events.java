package org.spikefix.io;

import java.util.List;

/**
 * The spikes of one population, in one or more samples.
 *
 * @param steps the length of the longest
 * @param whole whether the file states that length
 * @param cautions what was assumed in reading them
 */
public record Events(SampleSet samples, int steps, boolean whole, List<String> cautions) {
    Events(SampleSet samples, List<String> cautions) {
        this(samples, samples.steps(), false, cautions);
    }
}

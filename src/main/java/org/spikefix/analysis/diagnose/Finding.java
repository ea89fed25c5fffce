package org.spikefix.analysis.diagnose;

import org.jspecify.annotations.Nullable;

/**
 * Something that the arithmetic did, in a sentence.
 *
 * @param suspect what blame would have to find guilty, if this is the cause; null for a symptom
 * @param alarm false for what is only worth knowing
 */
public record Finding(Kind kind, String sentence, @Nullable Suspect suspect, boolean alarm) {
    /** In the order in which they are told: a cause before the symptoms that it may have. */
    public enum Kind {
        FALSE_SUCCESS,
        ADAPTATION,
        EVENT_ORDER,
        WRAP,
        OVERFLOW,
        OUTLIER,
        ZERO_WEIGHTS,
        DRIFT,
        STUCK,
        SMALL_STEPS,
        WIDE_RANGE,
        LOST_CONSTANT,
        SILENCE,
        RUNAWAY,
        FAILED_SEEDS,
        LOST_LEARNING,
        TIMING_DRIFT,
        COARSE,
        CLIPPED_BOUND
    }
}

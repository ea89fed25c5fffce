package org.spikefix.analysis.compare;

/** What became of an outcome. */
public enum Verdict {
    KEPT,
    LOST,
    /** It appears, but in a control too. */
    FALSE_SUCCESS,
    /** The runs are no evidence either way. */
    UNDECIDED;

    public boolean isFailure() {
        return this == LOST || this == FALSE_SUCCESS;
    }
}

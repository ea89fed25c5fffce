package org.spikefix.network;

/** Marks the float twin of one chip's mechanism, which has no generic kernel and so no test of convergence. */
public interface ChipOnly {}

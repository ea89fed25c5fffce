package org.spikefix.model;

/** A part of a model that exists as the float twin of one chip's mechanism. Generic profiles refuse it by name. */
public interface ChipOnly {}

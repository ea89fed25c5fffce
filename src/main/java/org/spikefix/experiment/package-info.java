/**
 * What is done to a network, and what is measured. A protocol cannot tell which backend it drives.
 * Start at {@link org.spikefix.experiment.Experiment}.
 */
package org.spikefix.experiment;

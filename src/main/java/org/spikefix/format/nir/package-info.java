/**
 * Reads and writes graphs of the Neuromorphic Intermediate Representation.
 * Start at {@link org.spikefix.format.nir.NirImport}.
 */
package org.spikefix.format.nir;

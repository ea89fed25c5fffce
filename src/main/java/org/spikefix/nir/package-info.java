/** Reads and writes graphs of the Neuromorphic Intermediate Representation. Internal. */
package org.spikefix.nir;

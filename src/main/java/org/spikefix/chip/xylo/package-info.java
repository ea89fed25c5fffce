/** SynSense's Xylo Audio 2, as xylosim computes. */
package org.spikefix.chip.xylo;

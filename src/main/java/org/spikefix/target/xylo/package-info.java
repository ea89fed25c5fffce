/** SynSense's Xylo Audio 2, as xylosim computes. Internal. */
package org.spikefix.target.xylo;

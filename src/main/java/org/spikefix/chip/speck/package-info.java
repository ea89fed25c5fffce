/** SynSense Speck, as Sinabs 3.1.3 documents it. No bit-level simulator was at hand. */
package org.spikefix.chip.speck;

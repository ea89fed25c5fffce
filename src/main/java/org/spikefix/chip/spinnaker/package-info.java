/** SpiNNaker 1, as sPyNNaker's software computes on its ARM cores. */
package org.spikefix.chip.spinnaker;

/** SpiNNaker 1, as sPyNNaker's software computes on its ARM cores. Internal. */
package org.spikefix.target.spinnaker;

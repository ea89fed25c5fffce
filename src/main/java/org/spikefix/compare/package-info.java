/** Measures how two runs of one network differ. Internal. */
package org.spikefix.compare;

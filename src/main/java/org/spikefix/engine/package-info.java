/** Internal. What all engines share: the backend interface, the order of a step, delays and spike pairing. */
package org.spikefix.engine;

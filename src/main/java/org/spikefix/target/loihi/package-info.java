/** Intel's Loihi 1 and 2, as their emulators compute. Internal. */
package org.spikefix.target.loihi;

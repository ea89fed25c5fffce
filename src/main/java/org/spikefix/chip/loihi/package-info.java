/** Intel's Loihi 1 and 2, as their emulators compute. */
package org.spikefix.chip.loihi;

/**
 * What all integer arithmetics share. Each has a folder of its own below this one.
 * Start at {@link org.spikefix.chip.Chip}.
 */
package org.spikefix.chip;

/**
 * The two forms that run: a plan has per-step constants in real numbers, and an image is a plan in the integers of a
 * profile. So the two cannot disagree about anything but arithmetic.
 * Start at {@link org.spikefix.compile.Plan}.
 */
package org.spikefix.compile;

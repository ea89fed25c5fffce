/**
 * Fixed-point formats, rounding and overflow.
 * Start at {@link org.spikefix.fixed.Format}.
 */
package org.spikefix.fixed;

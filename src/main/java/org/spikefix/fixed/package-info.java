/** Internal. Fixed-point formats, rounding and overflow. */
package org.spikefix.fixed;

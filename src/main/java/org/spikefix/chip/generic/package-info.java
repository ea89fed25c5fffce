/** The generic chip: every width, rounding mode and overflow rule comes from a profile. */
package org.spikefix.chip.generic;

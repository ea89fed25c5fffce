/** The open processors ODIN and tinyODIN: a model at their pins, and the host that drives it or a board. */
package org.spikefix.chip.odin;

/** Differential Hebbian learning: Roberts 1999, Journal of Computational Neuroscience. */
package org.spikefix.papers.burst;

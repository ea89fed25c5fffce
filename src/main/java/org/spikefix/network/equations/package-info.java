/** Neurons and synapses as equations: their text, its syntax, and the functions that it may call. All of it is data. */
package org.spikefix.network.equations;

/** A context rule learned by replay: Raudies and Hasselmo 2014, Front. Syst. Neurosci. 8:178. */
package org.spikefix.papers.replay;

/** Theta-coded place cells: Bush, Philippides, Husbands and O'Shea 2010, Front. Comput. Neurosci. 4:142. */
package org.spikefix.papers.theta;

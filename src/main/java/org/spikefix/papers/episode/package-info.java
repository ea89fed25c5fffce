/** Recall of noisy episodes: Dockendorf and Srinivasa 2013, Front. Comput. Neurosci. 7:80. */
package org.spikefix.papers.episode;

/** Conditioning by travelling waves: Palmer and Gong 2014, Front. Comput. Neurosci. 8:79. */
package org.spikefix.papers.wave;

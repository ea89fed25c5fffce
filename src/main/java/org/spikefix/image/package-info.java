/** Internal. A network compiled for a profile: integers only, with every scale stated. */
package org.spikefix.image;

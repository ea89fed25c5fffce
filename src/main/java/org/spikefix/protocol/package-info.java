/** Internal. What is done to a network, and what is measured. A protocol cannot tell which backend it drives. */
package org.spikefix.protocol;

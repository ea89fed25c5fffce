/** Internal. Runs many experiments at once. */
package org.spikefix.batch;

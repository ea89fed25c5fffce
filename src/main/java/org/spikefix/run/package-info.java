/**
 * An experiment in one arithmetic, over seeds and threads.
 * Start at {@link org.spikefix.run.Deployment}.
 */
package org.spikefix.run;

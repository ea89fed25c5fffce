/**
 * Changes to an experiment as typed functions, each with a sentence for the user.
 * Start at {@link org.spikefix.rewrite.Rewrite}.
 */
package org.spikefix.rewrite;

/**
 * The command line.
 * Start at {@link org.spikefix.cli.Main}.
 */
package org.spikefix.cli;

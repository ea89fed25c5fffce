/**
 * Reads and writes configs, and reads profiles.
 * Start at {@link org.spikefix.format.config.Source}.
 */
package org.spikefix.format.config;

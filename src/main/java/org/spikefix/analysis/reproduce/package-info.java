/**
 * Checks a paper's claims, which are data beside its config.
 * Start at {@link org.spikefix.analysis.reproduce.Claims}.
 */
package org.spikefix.analysis.reproduce;

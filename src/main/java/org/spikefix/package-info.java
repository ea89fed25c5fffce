/**
 * The Java API, which stays the same in later releases. Start at {@link org.spikefix.Experiment#load}. Every other
 * package is internal.
 */
package org.spikefix;

/**
 * A network in real units: immutable data that knows no arithmetic, file or paper. Times are in ms.
 * Start at {@link org.spikefix.network.Network}.
 */
package org.spikefix.network;

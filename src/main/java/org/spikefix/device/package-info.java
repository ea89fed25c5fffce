/**
 * Drives attached devices through JNA.
 * Start at {@link org.spikefix.device.Devices}.
 */
package org.spikefix.device;

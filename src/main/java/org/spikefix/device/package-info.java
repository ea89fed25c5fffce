/** Drives attached devices through JNA. Internal. */
package org.spikefix.device;

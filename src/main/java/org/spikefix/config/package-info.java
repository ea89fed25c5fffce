/** Internal. Reads configs and profiles. */
package org.spikefix.config;

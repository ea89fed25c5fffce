/** Writes and reads image files. Internal. */
package org.spikefix.store;

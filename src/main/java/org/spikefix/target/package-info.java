/** What all targets share. Each has a folder of its own below this one. Internal. */
package org.spikefix.target;

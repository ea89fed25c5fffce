/**
 * Reads and writes image files.
 * Start at {@link org.spikefix.format.image.ImageWriter}.
 */
package org.spikefix.format.image;

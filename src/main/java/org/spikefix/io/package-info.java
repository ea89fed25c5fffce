/**
 * Files as people save them: text, YAML, CSV and NumPy arrays in; whole files or nothing out.
 * Start at {@link org.spikefix.io.Setting}.
 */
package org.spikefix.io;

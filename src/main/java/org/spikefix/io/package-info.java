/** Internal. Files as people save them: text, YAML, CSV and NumPy arrays in; whole files or nothing out. */
package org.spikefix.io;

/** Internal. The command line. */
package org.spikefix.cli;

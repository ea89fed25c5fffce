/** Internal. Checks a paper's claims, which are data beside its config. */
package org.spikefix.reproduce;

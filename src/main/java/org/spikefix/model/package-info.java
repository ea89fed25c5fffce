/** Internal. A network in real units: immutable data that knows no arithmetic, file or paper. Times are in ms. */
package org.spikefix.model;

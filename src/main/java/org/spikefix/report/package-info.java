/** Turns results into text, JSON and HTML. Internal. */
package org.spikefix.report;

/**
 * Turns results into text, JSON, HTML and SVG.
 * Start at {@link org.spikefix.report.Summary}.
 */
package org.spikefix.report;

/** The float64 reference engine. No kernel reorders a sum or fuses a multiply with an add. */
package org.spikefix.engine.reference;

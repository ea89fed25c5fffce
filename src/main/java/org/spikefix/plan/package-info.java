/**
 * Internal. A network in discrete time: its layout, and per-step constants in real numbers. The reference engine
 * runs a plan, and an image is a plan in integers, so the two cannot disagree about anything but arithmetic.
 */
package org.spikefix.plan;

/** Internal. Descriptions of arithmetic: a width, a rounding mode and an overflow rule for each quantity. */
package org.spikefix.profile;

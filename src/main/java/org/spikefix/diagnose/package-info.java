/** Names the causes of a difference, and finds changes that mend it. Internal. */
package org.spikefix.diagnose;

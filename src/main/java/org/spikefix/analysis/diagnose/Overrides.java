package org.spikefix.analysis.diagnose;

import org.spikefix.fixed.Quantity;
import org.spikefix.io.Change;
import org.spikefix.io.Names;
import org.spikefix.network.Network;
import org.spikefix.rewrite.Rewrite;

/** Rewrites of what one population or projection says for itself, each with its flag. */
public record Overrides(Network network) {
    /** Its own width for a quantity. */
    public Rewrite bits(String owner, Quantity quantity, int bits) {
        return Rewrite.ofNetwork(
                        bits + "-bit " + quantity.plural() + " in " + owner,
                        before -> before.withHints(
                                owner,
                                hints -> hints.with(
                                        quantity, hints.precision(quantity).withBits(bits))))
                .spelt(Change.of(
                        "" + bits,
                        network.isPopulation(owner) ? "populations" : "projections",
                        owner,
                        "precision",
                        Names.of(quantity),
                        "bits"));
    }
}

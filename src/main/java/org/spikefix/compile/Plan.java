package org.spikefix.compile;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.spikefix.network.Network;
import org.spikefix.network.Projection;

/** A layout with its numbers: one block for each group, and one for each link. */
public record Plan(Layout layout, List<Block> groups, List<Block> links) {
    public static Plan of(Network network) {
        List<Layout.Group> groups = new ArrayList<>();
        List<Block> groupBlocks = new ArrayList<>();
        for (int p = 0; p < network.populations().size(); p++) {
            PopulationLowering lowering = new PopulationLowering(network, p);
            groups.add(lowering.lower());
            groupBlocks.add(lowering.block());
        }
        List<Layout.Link> links = new ArrayList<>();
        List<Block> linkBlocks = new ArrayList<>();
        for (Projection projection : network.projections()) {
            ProjectionLowering lowering = new ProjectionLowering(projection, network.dtMs());
            links.add(lowering.lower(network));
            linkBlocks.add(lowering.block());
        }
        Plan plan = new Plan(
                new Layout(network.dtMs(), List.copyOf(groups), List.copyOf(links)),
                List.copyOf(groupBlocks),
                List.copyOf(linkBlocks));
        plan.blocks().forEach(Block::checkRanges);
        return plan;
    }

    /** Groups first, then links. */
    public List<Block> blocks() {
        return Stream.concat(groups.stream(), links.stream()).toList();
    }
}

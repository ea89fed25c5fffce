package org.spikefix.image;

import java.util.List;
import java.util.stream.Stream;
import org.spikefix.plan.Layout;

/** All that a fixed-point engine runs: a layout, with one block of integers for each group and each link. */
public record Image(String profile, Layout layout, List<CodeBlock> groups, List<CodeBlock> links) {
    /** Groups first, then links. */
    public List<CodeBlock> blocks() {
        return Stream.concat(groups.stream(), links.stream()).toList();
    }
}

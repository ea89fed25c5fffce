package org.spikefix.compile;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.fixed.Format;

/**
 * All that a fixed-point engine runs: a layout, with one block of integers for each group and each link.
 *
 * @param adaptations what was changed in the network to make it fit
 */
public record Image(
        Profile profile, Layout layout, List<CodeBlock> groups, List<CodeBlock> links, List<String> adaptations) {
    public Image(Profile profile, Layout layout, List<CodeBlock> groups, List<CodeBlock> links) {
        this(profile, layout, groups, links, List.of());
    }

    /** Groups first, then links. */
    public List<CodeBlock> blocks() {
        return Stream.concat(groups.stream(), links.stream()).toList();
    }

    /** That of an operation's result. */
    public Format format(Operation operation) {
        if (operation.wholeBits() > 0) {
            return Format.whole(operation.wholeBits());
        }
        CodeBlock block = blocks().get(layout.block(operation.owner()));
        return operation.code().readsConstant()
                ? block.constant(operation.constant()).format()
                : block.slot(operation.variable()).format();
    }

    public Image with(List<CodeBlock> newGroups, List<CodeBlock> newLinks) {
        return new Image(profile, layout, newGroups, newLinks, adaptations);
    }

    public Image adapted(List<String> sentences) {
        return new Image(profile, layout, groups, links, sentences);
    }

    /** Where a stencil has a weight for each synapse, those of its first cell become the pattern that the file counts from. */
    public Image withLearnedApart() {
        return with(
                groups,
                IntStream.range(0, links.size())
                        .mapToObj(e -> {
                            CodeBlock.Codes all = links.get(e).constant(ConstantKey.WEIGHT);
                            int pattern = layout.links().get(e).wiring().pattern();
                            return all.codes().length <= pattern
                                    ? links.get(e)
                                    : links.get(e)
                                            .with(ConstantKey.LEARNED, all)
                                            .with(
                                                    ConstantKey.WEIGHT,
                                                    new CodeBlock.Codes(
                                                            all.format(),
                                                            Arrays.copyOf(all.codes(), pattern),
                                                            all.scale()));
                        })
                        .toList());
    }
}

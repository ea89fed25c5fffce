package org.spikefix.format.nir;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Text;

/**
 * A graph with its subgraphs opened: their nodes are named {@code outer.inner}, and their ports pass values through.
 *
 * @param into for each node, those with an edge to it
 * @param notes the graph's metadata
 */
record Graph(Path file, Map<String, Node> nodes, Map<String, List<String>> into, Map<String, Object> notes) {
    static final String PORT = "Port";
    private static final int DEEPEST = 16;

    static Graph read(Path file) {
        if (!Files.isRegularFile(file)) {
            throw new BadInputException(file + ": no such file; check the path");
        }
        Graph graph = new Graph(file, new TreeMap<>(), new HashMap<>(), new HashMap<>());
        try (HdfFile hdf = file.getFileSystem().equals(java.nio.file.FileSystems.getDefault())
                ? new HdfFile(file)
                : HdfFile.fromBytes(Text.bytes(file, Integer.MAX_VALUE - 16))) {
            if (!(hdf.getChild("node") instanceof Group root)) {
                throw new BadInputException(file + ": is HDF5, but holds no NIR graph");
            }
            graph.open(root, "", 0);
            if (root.getChild("metadata") instanceof Group metadata) {
                graph.notes.putAll(Node.of(file, "metadata", metadata).fields());
            }
        } catch (BadInputException named) {
            throw named;
        } catch (RuntimeException | StackOverflowError broken) {
            // jHDF reports damage by many kinds of exception, and as late as when a group is first visited.
            throw new BadInputException(file + ": is not a NIR file, or is cut off or damaged; export it again");
        }
        return graph;
    }

    /** Returns the names of its inputs, and of its outputs. */
    private List<List<String>> open(Group graph, String prefix, int depth) {
        if (depth > DEEPEST
                || !(graph.getChild("nodes") instanceof Group children)
                || !(graph.getChild("edges") instanceof Dataset edges)) {
            throw new BadInputException(file + ": the graph '" + prefix
                    + "' lacks its nodes or edges, or is nested more than " + DEEPEST + " deep");
        }
        Map<String, List<List<String>>> ends = new TreeMap<>();
        List<List<String>> ports = List.of(new ArrayList<>(), new ArrayList<>());
        children.getChildren().forEach((name, child) -> {
            Node node = Node.of(file, prefix + name, (Group) child);
            if (node.type().equals("NIRGraph")) {
                ends.put(name, open((Group) child, node.name() + ".", depth + 1));
                return;
            }
            int port = List.of("Input", "Output").indexOf(node.type());
            if (port >= 0) {
                ports.get(port).add(node.name());
            }
            if (nodes.put(node.name(), port >= 0 && depth > 0 ? new Node(file, node.name(), PORT, Map.of()) : node)
                    != null) {
                throw node.error("a node of a subgraph has the same name; rename one");
            }
            ends.put(name, List.of(List.of(node.name()), List.of(node.name())));
        });
        for (String[] edge :
                edges.getSize() > 0 && edges.getData() instanceof String[][] pairs ? pairs : new String[0][]) {
            String from = end(ends, edge, 0, prefix);
            into.computeIfAbsent(end(ends, edge, 1, prefix), name -> new ArrayList<>())
                    .add(from);
        }
        return ports;
    }

    private String end(Map<String, List<List<String>>> ends, String[] edge, int side, String prefix) {
        List<List<String>> ports = ends.get(edge[side]);
        if (ports == null || ports.get(1 - side).size() != 1) {
            throw new BadInputException(file + ": the edge from " + Text.quote(prefix + edge[0]) + " to "
                    + Text.quote(prefix + edge[1]) + " names " + Text.quote(edge[side])
                    + (ports == null
                            ? ", which is no node; " + Text.suggest(edge[side], ends.keySet())
                            : ", a subgraph without exactly one input and one output"));
        }
        return ports.get(1 - side).get(0);
    }

    Node node(String name) {
        return Objects.requireNonNull(nodes.get(name));
    }

    List<Node> before(Node node) {
        return into.getOrDefault(node.name(), List.of()).stream()
                .sorted()
                .map(this::node)
                .toList();
    }

    /**
     * Depth first from the inputs, in the reverse order of finishing. So every edge points forward, but for those that
     * close cycles.
     */
    List<Node> order() {
        Map<String, List<Node>> after = new HashMap<>();
        nodes.values().forEach(node -> before(node)
                .forEach(from -> after.computeIfAbsent(from.name(), name -> new ArrayList<>())
                        .add(node)));
        Set<String> seen = new HashSet<>();
        Deque<Node> finished = new ArrayDeque<>();
        Deque<Node> path = new ArrayDeque<>();
        Deque<Iterator<Node>> choices = new ArrayDeque<>();
        choices.push(nodes.values().stream()
                .sorted(Comparator.comparing((Node node) -> !node.type().equals("Input"))
                        .thenComparing(node -> !before(node).isEmpty()))
                .iterator());
        while (!path.isEmpty() || choices.element().hasNext()) {
            if (!choices.element().hasNext()) {
                choices.pop();
                finished.push(path.pop());
                continue;
            }
            Node next = choices.element().next();
            if (seen.add(next.name())) {
                path.push(next);
                choices.push(after.getOrDefault(next.name(), List.of()).iterator());
            }
        }
        // Sources first: they fire first in any case.
        return finished.stream()
                .sorted(Comparator.comparing(node -> !node.type().equals("Input")))
                .toList();
    }
}

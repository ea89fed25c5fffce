package org.spikefix.io;

import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A file of {@code nir.write_data}: for each node, what was observed there, on a grid of steps or as events. */
public final class NirData {
    private static final Pattern MEMBER = Pattern.compile("(nodes/(.+)/observables/([^/]+))/(?:data|idx)");

    private final ArrayFile arrays;

    /** For each node, the group that holds its spikes or its input. */
    private final Map<String, String> groups = new TreeMap<>();

    public NirData(ArrayFile arrays) {
        this.arrays = arrays;
        for (String name : arrays.names()) {
            Matcher member = MEMBER.matcher(name);
            if (member.matches()) {
                String node = member.group(2).replace("/nodes/", ".");
                if (member.group(3).equals("spikes") || !groups.containsKey(node)) {
                    groups.put(node, member.group(1));
                }
            }
        }
    }

    /** Empty for any other file. */
    public Set<String> nodes() {
        return groups.keySet();
    }

    private String group(String node) {
        String group = groups.get(node);
        if (group == null) {
            throw arrays.error("holds no data for the node " + Text.quote(node) + ", only for "
                    + Text.quote(String.join(", ", nodes())) + "; save it under that name");
        }
        String parent = group.substring(0, group.lastIndexOf('/') + 1);
        if (!group.endsWith("/spikes")
                && arrays.names().stream()
                                .filter(name -> name.startsWith(parent)
                                        && MEMBER.matcher(name).matches())
                                .count()
                        > 1) {
            throw arrays.error("holds several observables for the node " + Text.quote(node)
                    + "; call the one that is meant 'spikes'");
        }
        return group;
    }

    public boolean isGridded(String node) {
        return arrays.names().contains(group(node) + "/data");
    }

    /** The name of the array of samples x steps x neurons. */
    public String gridded(String node, double dtMs) {
        double saved = 1000 * arrays.attribute(group(node), "dt");
        if (!(Math.abs(saved / dtMs - 1) <= 1e-6)) {
            throw arrays.error("has steps of " + Names.of(saved) + " ms, and the network of " + Names.of(dtMs)
                    + " ms; set --dt or dt_ms to agree, or save it as EventData");
        }
        return group(node) + "/data";
    }

    public Events events(String node, int width, double dtMs) {
        String group = group(node);
        if (arrays.names().contains(group + "/value")) {
            throw arrays.error("its events have values, which are not read; save them as TimeGriddedData");
        } else if (arrays.attribute(group, "n_neurons") != width) {
            throw arrays.error("is for " + Names.of(arrays.attribute(group, "n_neurons")) + " neurons, but "
                    + Text.quote(node) + " has " + width);
        }
        Events events = EventSets.lists(arrays, group + "/time", group + "/idx", width, dtMs);
        double stated = Math.ceil(1000 * arrays.attribute(group, "t_max") / dtMs * (1 - Math.ulp(1f)));
        return stated >= events.steps() && stated <= TimeGrid.MAX_STEPS
                ? new Events(events.samples(), (int) stated, true, events.cautions())
                : events;
    }
}

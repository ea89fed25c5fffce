package org.spikefix.protocol;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.Npy;
import org.spikefix.io.Tensor;
import org.spikefix.model.BadInputException;

/** Keeps the variables that a config's {@code record} names, after every step. */
public final class StateRecorder implements Session.Observer {
    private static final int MAX_VALUES = 1 << 26;

    private final List<Track> tracks;
    private long values;
    private int steps;

    private record Track(Experiment.Probe probe, Variable variable, int[] indices, DoubleStream.Builder samples) {}

    public StateRecorder(List<Experiment.Probe> probes, Backend backend) {
        tracks = probes.stream().map(probe -> track(probe, backend)).toList();
    }

    private static Track track(Experiment.Probe probe, Backend backend) {
        Variable variable;
        try {
            variable = backend.variables().get(probe.key());
        } catch (BadInputException unknown) {
            throw new BadInputException(probe.origin() + ": " + unknown.getMessage());
        }
        int[] indices = probe.indices() != null
                ? probe.indices()
                : IntStream.range(0, variable.size()).toArray();
        if (Arrays.stream(indices).anyMatch(index -> index >= variable.size())) {
            throw new BadInputException(probe.origin() + ": must name indices from 0 to " + (variable.size() - 1));
        }
        return new Track(probe, variable, indices, DoubleStream.builder());
    }

    @Override
    public void stepped(Session session) {
        steps++;
        for (Track track : tracks) {
            values += track.indices().length;
            if (values > MAX_VALUES) {
                throw new BadInputException(track.probe().origin() + ": passes the limit of " + MAX_VALUES
                        + " recorded values at step " + steps + "; list fewer indices, or shorten the run");
            }
            for (int index : track.indices()) {
                track.samples().add(track.variable().get(index));
            }
        }
    }

    /** Writes one array of steps by indices for each variable. */
    public void write(Path folder) {
        for (Track track : tracks) {
            Npy.write(
                    folder.resolve(
                            "state-" + AtomicFile.safeName(track.probe().key().toString()) + ".npy"),
                    new Tensor(
                            List.of(steps, track.indices().length),
                            track.samples().build().toArray()));
        }
    }
}

package org.spikefix.experiment;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Npy;
import org.spikefix.io.Spill;

/** Keeps the variables that a config's {@code record} names. They go to disk as they come. */
public final class StateRecorder implements Session.Observer {

    private final List<Track> tracks;
    private int steps;

    private record Track(Experiment.Probe probe, Variable variable, int[] indices, ByteBuffer block, Spill spill) {}

    public StateRecorder(List<Experiment.Probe> probes, Backend backend) {
        tracks = probes.stream().map(probe -> track(probe, backend)).toList();
    }

    private static Track track(Experiment.Probe probe, Backend backend) {
        int[] indices = indices(probe, backend);
        return new Track(probe, backend.variables().get(probe.key()), indices, Npy.block(), new Spill());
    }

    /** The entries that a probe names; it is refused if the backend does not have them. */
    public static int[] indices(Experiment.Probe probe, Backend backend) {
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
        return indices;
    }

    @Override
    public void stepped(Session session) {
        steps++;
        for (Track track : tracks) {
            if (track.probe().rows(steps) == track.probe().rows(steps - 1)) {
                continue;
            }
            for (int index : track.indices()) {
                if (!track.block().putDouble(track.variable().get(index)).hasRemaining()) {
                    flush(track);
                }
            }
        }
    }

    private static void flush(Track track) {
        track.spill().append(track.block().flip());
        track.block().clear();
    }

    /** Writes one array of steps by indices for each variable. */
    public void write(Path folder) {
        for (Track track : tracks) {
            flush(track);
            Npy.writeBytes(
                    folder.resolve(
                            "state-" + AtomicFile.safeName(track.probe().key().toString()) + ".npy"),
                    List.of(track.probe().rows(steps), track.indices().length),
                    track.spill()::copyTo);
        }
    }
}

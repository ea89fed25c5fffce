package org.spikefix.bench;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.format.config.Source;
import org.spikefix.io.Change;
import org.spikefix.run.Deployment;

/**
 * The protocol of any config or image, warm, on one thread; building the network is not timed. Iterations go by time,
 * so that a short protocol is repeated until the JIT has compiled it.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 4, time = 2)
@Measurement(iterations = 5, time = 1)
@Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
public class Loop {
    private static final int SEED = 1;

    @Param("wave-conditioning")
    public String source;

    @Param("float")
    public String profile;

    /** As for {@code --set}, with semicolons between them, since JMH splits a parameter at commas. */
    @Param("")
    public String changes;

    /** As for {@code --input}. */
    @Param("")
    public String input;

    /** How many spikes each run must fire; negative for any number. */
    @Param("-1")
    public long spikes;

    private Deployment deployment;
    private Backend backend;

    @Setup(Level.Trial)
    public void load() {
        List<Change> all = new ArrayList<>();
        for (String assignment : changes.split(";", -1)) {
            if (!assignment.isBlank()) {
                all.add(Change.parse("changes", assignment));
            }
        }
        if (!input.isEmpty()) {
            all.add(Change.of("spikes", "inputs", "played", "kind"));
            all.add(Change.of("'" + input.replace("'", "''") + "'", "inputs", "played", "file"));
        }
        deployment = Deployment.of(Source.open(source).with(all), profile.equals("float") ? null : profile);
    }

    @Setup(Level.Invocation)
    public void build() {
        backend = deployment.start(SEED);
    }

    /** The thread's CPU time, which other programs on the core hardly stretch. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Cpu {
        public double seconds;
        public long runs;

        @Setup(Level.Iteration)
        public void clear() {
            seconds = 0;
            runs = 0;
        }
    }

    @Benchmark
    public Run protocol(Cpu cpu) {
        long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        Run run = deployment.experiment().run(backend, SEED, Session.Observer.NONE);
        cpu.seconds += (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / 1e9;
        cpu.runs++;
        if (spikes >= 0 && run.spikes().size() != spikes) {
            throw new IllegalStateException("fired " + run.spikes().size() + " spikes, not " + spikes);
        }
        return run;
    }
}

package org.spikefix.bench;

import java.util.List;
import java.util.concurrent.TimeUnit;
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
import org.spikefix.batch.Subject;
import org.spikefix.config.Change;
import org.spikefix.config.Source;
import org.spikefix.engine.Backend;
import org.spikefix.protocol.Run;
import org.spikefix.protocol.Session;

/** The noiseless 60-trial protocol, warm, on one thread. As for Brian2, building the network is not timed. */
@State(Scope.Thread)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 3)
@Measurement(iterations = 5)
@Fork(
        value = 1,
        jvmArgs = {"--add-modules=jdk.incubator.vector", "-XX:+UseParallelGC"})
public class Wave {
    @Param({"float", "generic-16", "generic-8-stochastic"})
    public String arithmetic;

    private Subject subject;
    private Backend backend;

    @Setup(Level.Iteration)
    public void build() {
        Source source = Source.open("wave-conditioning").with(List.of(Change.of("0", "protocol", "noise_hz")));
        subject = Subject.of(source, arithmetic.equals("float") ? null : arithmetic);
        backend = subject.start(1);
    }

    @Benchmark
    public Run conditioning() {
        return subject.experiment().run(backend, 1, Session.Observer.NONE);
    }
}

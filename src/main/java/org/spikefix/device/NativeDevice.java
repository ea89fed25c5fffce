package org.spikefix.device;

import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Backend;
import org.spikefix.engine.DeviceFault;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.format.image.ImageWriter;
import org.spikefix.network.Convolution;
import org.spikefix.network.VariableKey;

/** A library that implements {@code spikefix_device.h}, as a backend. */
final class NativeDevice implements Backend {
    private static final List<String> FUNCTIONS = List.of(
            "open",
            "capabilities",
            "load",
            "reset",
            "switch",
            "inject",
            "step",
            "spikes",
            "read",
            "write",
            "cycles",
            "last_error",
            "close");
    private static final List<Capability> CAPABILITY_BITS =
            List.of(Capability.FORCE_SPIKES, Capability.WRITE_STATE, Capability.INJECT_CURRENT);
    private static final int CAN_READ = 8;
    private static final int FETCH = 512;
    /** Loading may build or program the device. */
    private static final int LOAD_PATIENCE = 30;

    private final String name;
    private final Watchdog watchdog;
    private final Layout layout;
    private final Library library;
    private final Spikes[] fired;
    private final Variables variables = new Variables();
    private final Set<Capability> capabilities = EnumSet.noneOf(Capability.class);
    /** Calls that give no answer wait for one that does, since each passage to the watchdog's thread takes time. */
    private final List<Runnable> queued = new ArrayList<>();

    private final int[] fetched = new int[3 * FETCH];
    private final List<HostDraws> draws = new ArrayList<>();
    private final int seed;
    private int step;
    private @Nullable Pointer handle;

    NativeDevice(String name, Path file, Image image, int seed, double timeoutSeconds) {
        this.name = name;
        this.seed = seed;
        layout = image.layout();
        watchdog = new Watchdog(name, timeoutSeconds);
        fired = Stream.generate(Spikes::new).limit(layout.groups().size()).toArray(Spikes[]::new);
        library = watchdog.call("loading", () -> Library.open(file, "spikefix", 1, FUNCTIONS));
        try {
            int bits = watchdog.call("open", this::open);
            byte[] bytes = ImageWriter.bytes(image);
            watchdog.call("load", LOAD_PATIENCE, () -> checked("load", bytes, bytes.length, seed));
            IntStream.range(0, CAPABILITY_BITS.size())
                    .filter(bit -> (bits >> bit & 1) != 0)
                    .forEach(bit -> capabilities.add(CAPABILITY_BITS.get(bit)));
            expose(image, (bits & CAN_READ) != 0);
        } catch (DeviceFault fault) {
            close();
            throw fault;
        }
    }

    private int open() {
        PointerByReference opened = new PointerByReference();
        int status = library.call("open", opened);
        handle = opened.getValue();
        if (status != 0) {
            throw fault("open");
        }
        return library.call("capabilities", handle);
    }

    private void expose(Image image, boolean readable) {
        for (int b = 0; b < image.blocks().size(); b++) {
            CodeBlock block = image.blocks().get(b);
            Map<VariableKey, Integer> sizes = new LinkedHashMap<>();
            Layout.Routines program = layout.routines(b);
            if (program != null) {
                Stream.concat(
                                program.variables().stream(),
                                Stream.of(b < fired.length ? VariableKey.INJECTED : VariableKey.WEIGHT))
                        .filter(block.variables()::containsKey)
                        .forEach(variable -> sizes.put(variable, layout.size(block.name())));
                int place = b;
                draws.addAll(HostDraws.of(
                        image,
                        b,
                        variable ->
                                new Remote(place, variable.name(), layout.size(block.name()), block.slot(variable))));
            } else if (b < fired.length) {
                Layout.Group group = layout.groups().get(b);
                Stream.concat(
                                Stream.of(
                                        VariableKey.V,
                                        VariableKey.U,
                                        VariableKey.SCALE,
                                        VariableKey.CURRENT,
                                        VariableKey.DRAW),
                                group.channels().stream().map(Layout.Channel::key))
                        .forEach(variable -> sizes.put(variable, group.size()));
                sizes.keySet().retainAll(block.variables().keySet());
            } else {
                Layout.Link link = layout.links().get(b - fired.length);
                // A device may hold a convolution in any form.
                if (!(link.wiring() instanceof Convolution)) {
                    sizes.put(VariableKey.WEIGHT, link.wiring().synapses());
                }
                if (link.depressing()) {
                    sizes.put(VariableKey.EFFICACY, link.wiring().axons());
                }
                if (block.variables().containsKey(VariableKey.TRACE)) {
                    sizes.put(VariableKey.PRE_TRACE, link.wiring().axons());
                    sizes.put(
                            VariableKey.POST_TRACE,
                            layout.groups().get(link.target()).size());
                }
            }
            for (Map.Entry<VariableKey, Integer> entry : sizes.entrySet()) {
                Remote remote = new Remote(b, entry.getKey().name(), entry.getValue(), block.slot(entry.getKey()));
                if (readable
                        && !Set.of(VariableKey.CURRENT, VariableKey.DRAW, VariableKey.INJECTED)
                                .contains(entry.getKey())
                        && watchdog.call(
                                "read",
                                () -> library.call("read", handle, remote.block, remote.variable, 0, 1, new int[1])
                                        == 0)) {
                    variables.addState(block.name(), entry.getKey(), remote);
                } else {
                    variables.addInput(block.name(), entry.getKey(), () -> remote);
                }
            }
        }
    }

    private int checked(String function, Object... arguments) {
        if (library.call(
                        function,
                        Stream.concat(Stream.of(handle), Arrays.stream(arguments))
                                .toArray())
                != 0) {
            throw fault(function);
        }
        return 0;
    }

    private DeviceFault fault(String function) {
        String reason = library.function("last_error").invokeString(new Object[] {handle}, false);
        return new DeviceFault(
                "device " + name + ": " + (function.equals("load") ? "cannot run this image" : function + " failed")
                        + ": " + String.valueOf(reason).strip().replaceAll("\\s+", " "));
    }

    private void later(String function, Object... arguments) {
        queued.add(() -> checked(function, arguments));
    }

    private <T> T now(String what, Callable<T> call) {
        List<Runnable> waiting = List.copyOf(queued);
        queued.clear();
        return watchdog.call(what, () -> {
            waiting.forEach(Runnable::run);
            return call.call();
        });
    }

    private final class Remote implements Variable {
        private final int block;
        private final String variable;
        private final int size;
        private final CodeBlock.Slot slot;

        Remote(int block, String variable, int size, CodeBlock.Slot slot) {
            this.block = block;
            this.variable = variable;
            this.size = size;
            this.slot = slot;
        }

        private double[] read(int first, int count) {
            int[] codes = new int[count];
            now("read", () -> checked("read", block, variable, first, count, codes));
            return Arrays.stream(codes).mapToDouble(slot::value).toArray();
        }

        private void write(int first, DoubleStream values) {
            int[] codes = values.mapToInt(value -> slot.format().saturate(slot.code(value)))
                    .toArray();
            later("write", block, variable, first, codes.length, codes);
        }

        @Override
        public int size() {
            return size;
        }

        @Override
        public double get(int index) {
            return read(index, 1)[0];
        }

        @Override
        public double[] toArray() {
            return read(0, size);
        }

        @Override
        public void set(int index, double value) {
            write(index, DoubleStream.of(value));
        }

        @Override
        public void fill(int from, int to, double value) {
            write(from, DoubleStream.generate(() -> value).limit(to - from));
        }

        @Override
        public void load(double[] values) {
            write(0, Arrays.stream(values));
        }
    }

    @Override
    public void step() {
        Arrays.stream(fired).forEach(Spikes::clear);
        draws.forEach(one -> one.write(seed, step));
        step++;
        later("step", 1);
        now("a step", this::fetch);
    }

    private int fetch() {
        int[] count = new int[1];
        do {
            checked("spikes", fetched, FETCH, count);
            for (int k = 0; k < Math.min(FETCH, count[0]); k++) {
                int population = fetched[3 * k + 1];
                int neuron = fetched[3 * k + 2];
                if (population < 0
                        || population >= fired.length
                        || neuron < 0
                        || neuron >= layout.groups().get(population).size()
                        || fired[population].size()
                                > (long) MAX_REPEATS
                                        * layout.groups().get(population).size()) {
                    throw new DeviceFault("device " + name + ": reports a spike that cannot be: neuron " + neuron
                            + " of population " + population);
                }
                fired[population].add(neuron);
            }
        } while (count[0] == FETCH);
        Arrays.stream(fired).forEach(Spikes::sort);
        return 0;
    }

    @Override
    public Set<Capability> capabilities() {
        return capabilities;
    }

    @Override
    public void force(int population, int neuron) {
        later("inject", population, neuron);
    }

    @Override
    public Spikes spikes(int population) {
        return fired[population];
    }

    @Override
    public void reset() {
        later("reset");
    }

    @Override
    public void set(Switch part, boolean on) {
        later("switch", part == Switch.LEARNING ? 0 : 1, on ? 1 : 0);
    }

    @Override
    public Variables variables() {
        return variables;
    }

    @Override
    public List<Counter> counters() {
        return List.of();
    }

    @Override
    public void referee(Referee referee) {
        throw refusal("a device's spikes cannot be overruled");
    }

    @Override
    public RuntimeException refusal(String message) {
        return new DeviceFault("device " + name + ": " + message);
    }

    @Override
    public long cycles() {
        return now("cycles", () -> library.function("cycles").invokeLong(new Object[] {handle}));
    }

    @Override
    public void close() {
        watchdog.finish(() -> {
            if (handle != null) {
                library.function("close").invokeVoid(new Object[] {handle});
            }
        });
    }
}

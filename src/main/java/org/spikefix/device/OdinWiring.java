package org.spikefix.device;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.chip.odin.Link;
import org.spikefix.chip.odin.OdinCore;
import org.spikefix.engine.DeviceFault;
import org.spikefix.io.Setting;
import org.spikefix.io.Yaml;

/** Reads the file that says how an ODIN is attached, and opens that link. */
final class OdinWiring {
    private static final Map<String, List<String>> LINKS = Map.of(
            "model",
            List.of("format"),
            "library",
            List.of("format", "file"),
            "linux",
            List.of(
                    "format",
                    "spi",
                    "spi_hz",
                    "gpio",
                    "reset",
                    "in_req",
                    "in_ack",
                    "in_address",
                    "out_req",
                    "out_ack",
                    "out_address",
                    "libc"));

    private OdinWiring() {}

    /** Devices, and line numbers in the order that {@link LinuxLink} expects. */
    record Board(String libc, String spi, int hertz, String gpio, int[] driven, int[] sensed) {}

    /** Every call to the link is watched. */
    static Link open(String device, @Nullable Path file, double timeoutSeconds) {
        if (file == null) {
            throw new DeviceFault("device " + device + ": needs --wiring FILE, which says how the board is attached");
        }
        Setting wiring = Yaml.read(file);
        wiring.get("format").integer(1, 1, 1);
        boolean tiny = device.equals("tinyodin");
        Supplier<Link> opener =
                switch (wiring.kind("link", LINKS, "linux")) {
                    case "model" -> () -> new OdinCore(tiny);
                    case "library" -> {
                        Path library = wiring.get("file").file();
                        yield () -> LibraryLink.open(library);
                    }
                    default -> {
                        Board board = board(wiring, tiny);
                        yield () -> new LinuxLink(board);
                    }
                };
        Watchdog watchdog = new Watchdog(device, timeoutSeconds);
        return new Watched(watchdog.call("open", opener::get), watchdog);
    }

    private static Board board(Setting wiring, boolean tiny) {
        int[] driven = lines(wiring, List.of("reset", "in_req", "out_ack"), "in_address", tiny ? 10 : 17);
        int[] sensed = lines(wiring, List.of("in_ack", "out_req"), "out_address", 8);
        if (IntStream.concat(Arrays.stream(driven), Arrays.stream(sensed))
                        .distinct()
                        .count()
                < driven.length + sensed.length) {
            throw wiring.error("gives one GPIO line to two signals");
        }
        return new Board(
                wiring.get("libc").present()
                        ? wiring.get("libc").file().toAbsolutePath().toString()
                        : "c",
                wiring.get("spi").text(),
                wiring.get("spi_hz").integer(1, 100_000_000),
                wiring.get("gpio").text(),
                driven,
                sensed);
    }

    private static int[] lines(Setting wiring, List<String> single, String bus, int width) {
        if (wiring.get(bus).list().size() != width) {
            throw wiring.get(bus).error("must list " + width + " lines, the lowest bit first");
        }
        return Stream.concat(single.stream().map(wiring::get), wiring.get(bus).list().stream())
                .mapToInt(line -> line.integer(0, 65_535))
                .toArray();
    }

    private record Watched(Link link, Watchdog watchdog) implements Link {
        @Override
        public void reset() {
            watchdog.call("a reset", Executors.callable(link::reset));
        }

        @Override
        public byte[] spi(byte[] frames) {
            return watchdog.call("an SPI transfer", 1 + frames.length / 20_000, () -> link.spi(frames));
        }

        @Override
        public boolean send(int word) {
            return watchdog.call("an event", () -> link.send(word));
        }

        @Override
        public int receive() {
            return watchdog.call("an event", link::receive);
        }

        @Override
        public int[] exchange(int[] words) {
            return watchdog.call("an event", () -> link.exchange(words));
        }

        @Override
        public void close() {
            watchdog.finish(link::close);
        }
    }
}

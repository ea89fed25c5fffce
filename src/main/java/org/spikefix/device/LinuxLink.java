package org.spikefix.device;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import java.util.ArrayList;
import java.util.List;
import org.spikefix.chip.odin.Link;
import org.spikefix.engine.DeviceFault;

/** A board on Linux's spidev and GPIO v2. Sizes, offsets and request numbers are those of the Linux 6.1 headers. */
final class LinuxLink implements Link {
    private static final int O_RDWR_CLOEXEC = 0x80002;
    private static final long SPI_MODE = 0x40016B01L;
    private static final long SPI_BITS_PER_WORD = 0x40016B03L;
    private static final long SPI_MAX_SPEED_HZ = 0x40046B04L;
    private static final long SPI_MESSAGE = 0x40206B00L;
    private static final long GET_LINE = 0xC250B407L;
    private static final long GET_VALUES = 0xC010B40EL;
    private static final long SET_VALUES = 0xC010B40FL;
    private static final int INPUT = 4;
    private static final int OUTPUT = 8;
    /** 819 frames fill spidev's default buffer of 4,096 bytes. */
    private static final int MOST_BYTES = 819 * 5;
    /** The lines that we drive are RST, input REQ, output ACK and the address; those that we read are input ACK, output REQ and the address. */
    private static final long RST = 1;

    private static final long IN_REQ = 2;
    private static final long OUT_ACK = 4;
    private static final long IN_ACK = 1;
    private static final long OUT_REQ = 2;

    private final Libc libc;
    private final List<Integer> opened = new ArrayList<>();
    private final Memory values = new Memory(16);
    private final int spi;
    private final int driven;
    private final int sensed;
    private final long addressMask;
    private boolean offering;

    /** As much of libc as is needed. */
    public interface Libc extends com.sun.jna.Library {
        int open(String path, int flags);

        int close(int descriptor);

        int ioctl(int descriptor, NativeLong request, Object... argument);
    }

    LinuxLink(OdinWiring.Board board) {
        libc = Native.load(board.libc(), Libc.class);
        addressMask = ~(-1L << (board.driven().length - 3)) << 3;
        try {
            spi = open(board.spi());
            // The mode is set before the reset, since a change of the clock's idle level would count as an edge.
            for (long[] setting :
                    new long[][] {{SPI_MODE, 0}, {SPI_BITS_PER_WORD, 8}, {SPI_MAX_SPEED_HZ, board.hertz()}}) {
                if (setting[0] == SPI_MAX_SPEED_HZ) {
                    values.setInt(0, (int) setting[1]);
                } else {
                    values.setByte(0, (byte) setting[1]);
                }
                ioctl(spi, setting[0], values, "setting up " + board.spi());
            }
            int chip = open(board.gpio());
            driven = lines(chip, board.driven(), OUTPUT);
            sensed = lines(chip, board.sensed(), INPUT);
        } catch (DeviceFault fault) {
            close();
            throw fault;
        }
    }

    private static DeviceFault fault(String what) {
        int errno = Native.getLastError();
        return new DeviceFault("device odin: " + what + " failed: "
                + switch (errno) {
                    case 2 -> "no such device; is its driver enabled?";
                    case 1, 13 -> "permission denied; join the group that owns it";
                    case 16 -> "another program holds it";
                    case 22 -> "a line number or a setting is not valid";
                    case 25 -> "it is not that kind of device";
                    default -> "error " + errno;
                });
    }

    private int open(String path) {
        int descriptor = libc.open(path, O_RDWR_CLOEXEC);
        if (descriptor < 0) {
            throw fault("opening " + path);
        }
        opened.add(descriptor);
        return descriptor;
    }

    private void ioctl(int descriptor, long request, Memory argument, String what) {
        if (libc.ioctl(descriptor, new NativeLong(request, true), argument) < 0) {
            throw fault(what);
        }
    }

    private int lines(int chip, int[] offsets, int direction) {
        try (Memory request = new Memory(592)) {
            request.clear();
            request.write(0, offsets, 0, offsets.length);
            request.setString(256, "spikefix");
            request.setLong(288, direction);
            request.setInt(560, offsets.length);
            ioctl(chip, GET_LINE, request, "requesting GPIO lines");
            opened.add(request.getInt(588));
            return request.getInt(588);
        }
    }

    private void drive(long mask, long bits) {
        values.setLong(0, bits);
        values.setLong(8, mask);
        ioctl(driven, SET_VALUES, values, "setting GPIO lines");
    }

    private long sense(long mask) {
        values.setLong(0, 0);
        values.setLong(8, mask);
        ioctl(sensed, GET_VALUES, values, "reading GPIO lines");
        return values.getLong(0) & mask;
    }

    /** The watchdog ends this, by interrupting, if the line never falls. */
    private void awaitLow(long line) {
        while (sense(line) != 0 && !Thread.currentThread().isInterrupted()) {
            Thread.onSpinWait();
        }
    }

    @Override
    public void reset() {
        // A millisecond is eight clocks at 8 kHz, far below any board's clock.
        for (long level : new long[] {RST, 0}) {
            drive(RST | IN_REQ | OUT_ACK, level);
            for (long end = System.nanoTime() + 1_000_000; System.nanoTime() < end; ) {
                Thread.onSpinWait();
            }
        }
    }

    @Override
    public byte[] spi(byte[] frames) {
        byte[] answer = new byte[frames.length];
        try (Memory out = new Memory(MOST_BYTES);
                Memory in = new Memory(MOST_BYTES);
                Memory transfer = new Memory(32)) {
            for (int at = 0; at < frames.length; at += MOST_BYTES) {
                int length = Math.min(MOST_BYTES, frames.length - at);
                out.write(0, frames, at, length);
                transfer.clear();
                transfer.setLong(0, Pointer.nativeValue(out));
                transfer.setLong(8, Pointer.nativeValue(in));
                transfer.setInt(16, length);
                ioctl(spi, SPI_MESSAGE, transfer, "an SPI transfer");
                in.read(0, answer, at, length);
            }
        }
        return answer;
    }

    /** Address and REQ change in calls of their own, since the lines of one call need not change together. */
    @Override
    public boolean send(int word) {
        if (!offering && sense(IN_ACK) == 0) {
            drive(addressMask, (long) word << 3);
            drive(IN_REQ, IN_REQ);
            offering = true;
        }
        if (!offering || sense(IN_ACK) == 0) {
            return false;
        }
        drive(IN_REQ, 0);
        offering = false;
        return true;
    }

    @Override
    public int receive() {
        if (sense(OUT_REQ) == 0) {
            return NOTHING;
        }
        int address = (int) (sense(0xFF << 2) >> 2);
        drive(OUT_ACK, OUT_ACK);
        awaitLow(OUT_REQ);
        drive(OUT_ACK, 0);
        return address;
    }

    @Override
    public void close() {
        opened.forEach(libc::close);
        opened.clear();
    }
}

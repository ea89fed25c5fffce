package org.spikefix.device;

import java.nio.file.Path;
import java.util.List;
import org.spikefix.chip.odin.Link;
import org.spikefix.engine.DeviceFault;

/** A link through a library that implements {@code spikefix_odin_link.h}. */
record LibraryLink(Library library) implements Link {
    static LibraryLink open(Path file) {
        return new LibraryLink(Library.open(file, "odin_link", 1, List.of("reset", "spi", "send", "receive")));
    }

    private static int checked(int status, int least, String what) {
        if (status < least) {
            throw new DeviceFault("device odin: the link's " + what + " failed with the code " + status);
        }
        return status;
    }

    @Override
    public void reset() {
        checked(library.call("reset"), 0, "reset");
    }

    @Override
    public boolean send(int word) {
        return checked(library.call("send", word), 0, "send") > 0;
    }

    @Override
    public int receive() {
        return checked(library.call("receive"), NOTHING, "receive");
    }

    @Override
    public byte[] spi(byte[] frames) {
        byte[] answer = new byte[frames.length];
        checked(library.call("spi", frames, answer, frames.length), 0, "SPI transfer");
        return answer;
    }
}

package org.spikefix.io;

import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;

/** A nameless file in Java's temporary folder, for recordings and samples that outgrow memory. It vanishes with its last reference. */
public final class Spill {
    private final FileChannel channel;
    private long length;

    public Spill() {
        try {
            channel = FileChannel.open(
                    Files.createTempFile("spikefix-", ".spill"),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    public void append(ByteBuffer bytes) {
        try {
            while (bytes.hasRemaining()) {
                length += channel.write(bytes, length);
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Fills a buffer from its start. Several threads may read at once. */
    public void read(long position, ByteBuffer bytes) {
        try {
            while (bytes.hasRemaining()) {
                if (channel.read(bytes, position + bytes.position()) < 0) {
                    throw new EOFException("it was cut short");
                }
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    public void copyTo(OutputStream out) throws IOException {
        Channels.newInputStream(channel.position(0)).transferTo(out);
    }

    private static BadInputException failure(IOException e) {
        return new BadInputException(
                System.getProperty("java.io.tmpdir") + ": cannot hold a long recording or a large data set: "
                        + Text.reason(e) + "; name another folder with JAVA_OPTS=-Djava.io.tmpdir=DIR");
    }
}

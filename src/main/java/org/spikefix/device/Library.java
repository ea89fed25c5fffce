package org.spikefix.device;

import com.sun.jna.NativeLibrary;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.DeviceFault;

/** A shared library whose functions are all named {@code PREFIX_name}. */
record Library(NativeLibrary library, String prefix) {
    /** Refuses one of another version, or one that lacks a function. */
    static Library open(Path file, String prefix, int version, List<String> functions) {
        if (!Files.isRegularFile(file)) {
            throw new DeviceFault("device " + file + ": no such file; 'spikefix devices' lists the shipped ones");
        }
        try {
            Library library =
                    new Library(NativeLibrary.getInstance(file.toAbsolutePath().toString()), prefix);
            library.require(file, "version");
            int found = library.call("version");
            if (found != version) {
                throw new DeviceFault(
                        "device " + file + ": speaks version " + found + " of the interface, and this spikefix version "
                                + version + "; build it with this release's header");
            }
            functions.forEach(name -> library.require(file, name));
            return library;
        } catch (UnsatisfiedLinkError e) {
            throw new DeviceFault("device " + file + ": cannot be loaded as a shared library: "
                    + String.valueOf(e.getMessage()).lines().skip(1).findFirst().orElse("" + e.getMessage()));
        }
    }

    private void require(Path file, String name) {
        try {
            function(name);
        } catch (UnsatisfiedLinkError e) {
            throw new DeviceFault("device " + file + ": lacks the function " + prefix + "_" + name
                    + "; it must export all that the header declares");
        }
    }

    com.sun.jna.Function function(String name) {
        return library.getFunction(prefix + "_" + name);
    }

    int call(String name, @Nullable Object... arguments) {
        return function(name).invokeInt(arguments);
    }
}

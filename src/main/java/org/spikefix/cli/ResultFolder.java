package org.spikefix.cli;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Text;

/** Replaces what a command left in a folder by its new results, so that no file of the earlier run stays among them. */
final class ResultFolder {
    private ResultFolder() {}

    /**
     * All files are written aside first, so a failure leaves the earlier results whole. A hidden list tells the next
     * run which files are ours; no other is ever removed.
     *
     * @param inputs files that this run has read, which stay
     */
    static void replace(Path folder, String command, Consumer<Path> writer, Collection<Path> inputs) {
        Path draft = folder.resolve(".draft-" + UUID.randomUUID());
        Path list = folder.resolve("." + command + "-files");
        Thread onInterrupt = new Thread(() -> discard(draft));
        Runtime.getRuntime().addShutdownHook(onInterrupt);
        try {
            Files.createDirectory(draft);
            writer.accept(draft);
            List<String> names = names(draft);
            for (String name : names) {
                if (Files.isDirectory(folder.resolve(name))) {
                    throw new BadInputException(folder.resolve(name) + ": cannot be written: it is a folder");
                }
            }
            if (Files.exists(list)) {
                List<String> earlier = Files.readAllLines(list, StandardCharsets.ISO_8859_1);
                for (String name : names(folder)) {
                    Path file = folder.resolve(name);
                    if (earlier.contains(name)
                            && !names.contains(name)
                            && !isAmong(file, inputs)
                            && Files.getLastModifiedTime(file).compareTo(Files.getLastModifiedTime(list)) <= 0) {
                        Files.delete(file);
                    }
                }
                Files.delete(list);
            }
            for (String name : names) {
                Files.move(draft.resolve(name), folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
            }
            if (!names.equals(List.of(command + ".json"))) {
                AtomicFile.write(list, String.join("\n", names) + "\n");
            }
        } catch (IOException e) {
            throw new BadInputException(folder + ": cannot be written: " + Text.reason(e));
        } catch (BadInputException e) {
            throw new BadInputException(String.valueOf(e.getMessage()).replace(draft.toString(), folder.toString()));
        } finally {
            discard(draft);
            try {
                Runtime.getRuntime().removeShutdownHook(onInterrupt);
            } catch (IllegalStateException exiting) {
                // The hook is already at work.
            }
        }
    }

    /** After Ctrl-C, the writer may still be adding a file. */
    private static void discard(Path draft) {
        for (int tries = 0; tries < 10 && Files.exists(draft); tries++) {
            names(draft).forEach(name -> draft.resolve(name).toFile().delete());
            draft.toFile().delete();
        }
    }

    private static boolean isAmong(Path file, Collection<Path> others) throws IOException {
        for (Path other : others) {
            if (Files.exists(other) && Files.isSameFile(file, other)) {
                return true;
            }
        }
        return false;
    }

    private static List<String> names(Path folder) {
        String[] names = folder.toFile().list();
        return names == null ? List.of() : Arrays.stream(names).sorted().toList();
    }
}

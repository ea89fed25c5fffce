package org.spikefix.config;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.spikefix.io.Setting;
import org.spikefix.io.Shipped;
import org.spikefix.io.Yaml;
import org.spikefix.profile.Profile;
import org.spikefix.protocol.Experiment;

/** A config file, with the changes made to it. */
public record Source(Path file, Setting document, List<Change> changes) {
    private static final int FORMAT = 1;

    /** Call it before looking at other keys, which a newer format may have changed. */
    public static void checkFormat(Setting document) {
        if (document.get("format").integer(1, Integer.MAX_VALUE, FORMAT) > FORMAT) {
            throw document.get("format").error("is newer than this spikefix, which reads format 1; upgrade spikefix");
        }
    }

    public static Source open(String pathOrName) {
        return open(Shipped.CONFIG.find(pathOrName));
    }

    public static Source open(Path file) {
        return new Source(file, Yaml.read(file), List.of());
    }

    public String name() {
        return Shipped.stem(String.valueOf(file.getFileName()));
    }

    public Source with(List<Change> more) {
        Setting changed = document;
        for (Change change : more) {
            changed = change.changesProfile() ? changed : change.applyTo(changed);
        }
        return new Source(
                file, changed, Stream.concat(changes.stream(), more.stream()).toList());
    }

    public Experiment load() {
        return ExperimentReader.read(name(), document);
    }

    /** A profile, with those changes that are meant for it. */
    public Profile profile(String pathOrName) {
        return ProfileReader.read(pathOrName, changes);
    }
}

package org.spikefix.format.config;

import java.util.Arrays;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;
import org.spikefix.io.Tensor;
import org.spikefix.network.Draws;
import org.spikefix.network.Values;

/** Reads a parameter: a number, a list, {@code {file: F}}, {@code {uniform: [a, b]}} or {@code {normal: [m, sd]}}. */
record ValuesReader(int size, int seed, String owner) {
    Values any(Setting parent, String key, double fallback) {
        return parent.get(key).present() ? any(parent, key) : Values.of(fallback);
    }

    Values any(Setting parent, String key) {
        Setting setting = parent.get(key);
        if (!setting.isMap()) {
            return sized(setting, setting.isList() ? setting.numbers() : new double[] {setting.number()}, "");
        }
        if (setting.allow("file", "uniform", "normal").keys().size() != 1) {
            throw setting.error("must have one of the keys file, uniform and normal");
        }
        if (setting.get("file").present()) {
            Tensor tensor = tensor(setting.get("file"));
            return sized(setting.get("file"), tensor.data(), tensor.commaHint());
        }
        Draws draws = new Draws(seed, owner + "." + key);
        double[] numbers = new double[size];
        if (setting.get("uniform").present()) {
            double[] ends = setting.get("uniform").interval();
            Arrays.setAll(numbers, i -> ends[0] + (ends[1] - ends[0]) * draws.uniform());
        } else {
            double[] moments = setting.get("normal").pair();
            Arrays.setAll(numbers, i -> moments[0] + moments[1] * draws.gaussian());
        }
        return Values.of(numbers);
    }

    Values positive(Setting parent, String key, double fallback) {
        return parent.get(key).present() ? positive(parent, key) : Values.of(fallback);
    }

    Values positive(Setting parent, String key) {
        Values values = any(parent, key);
        for (double value : values.toArray()) {
            if (value <= 0) {
                throw parent.get(key).error("must be above 0, not " + Names.of(value));
            }
        }
        return values;
    }

    private Values sized(Setting setting, double[] numbers, String hint) {
        if (numbers.length != size && (numbers.length != 1 || setting.isList())) {
            throw setting.error(
                    "holds " + numbers.length + " numbers; give one for all, or " + size + ", one for each" + hint);
        }
        return Values.of(numbers);
    }

    static Tensor tensor(Setting file) {
        return Tensor.read(file.existingFile());
    }

    /** A list of any length, or {@code {file: F}}. */
    static double[] array(Setting setting) {
        return setting.isMap() ? tensor(setting.allow("file").get("file")).data() : setting.numbers();
    }
}

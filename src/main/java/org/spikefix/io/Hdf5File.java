package org.spikefix.io;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.lang.reflect.Array;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;

/** The data sets of an HDF5 file. Links are not followed, so no other file is opened. */
final class Hdf5File extends ArrayFile {
    private static final int DEEPEST = 16;
    private static final int MAX_NODES = 100_000;

    private final HdfFile hdf;
    private final Map<String, Dataset> datasets = new TreeMap<>();
    private int visited;

    Hdf5File(Path file) {
        super(file);
        hdf = guarded(() -> new HdfFile(file));
        try {
            guarded(() -> list(hdf, "", 0));
        } catch (BadInputException e) {
            hdf.close();
            throw e;
        }
    }

    private Group list(Group group, String prefix, int depth) {
        for (Node child : group.getChildren().values()) {
            if (depth > DEEPEST || ++visited > MAX_NODES) {
                throw error("has more than the limit of " + MAX_NODES + " members, or of " + DEEPEST + " levels");
            } else if (child instanceof Dataset dataset) {
                datasets.put(prefix + child.getName(), dataset);
            } else if (child instanceof Group inner) {
                list(inner, prefix + child.getName() + "/", depth + 1);
            }
        }
        return group;
    }

    /** jHDF reports damage by many kinds of exception. */
    private <T> T guarded(Supplier<T> read) {
        try {
            return read.get();
        } catch (BadInputException named) {
            throw named;
        } catch (RuntimeException | StackOverflowError broken) {
            throw error(
                    "is HDF5, but is cut off, damaged, or of a type or compression that is not read; save it again with gzip or none");
        }
    }

    @Override
    public List<String> names() {
        return List.copyOf(datasets.keySet());
    }

    private Dataset sized(String name) {
        Dataset dataset = Objects.requireNonNull(datasets.get(name));
        double count = Arrays.stream(dataset.getDimensions()).asDoubleStream().reduce(1, (a, b) -> a * b);
        double bytes = count * dataset.getDataType().getSize();
        if (bytes > MAX_BYTES) {
            throw error(Text.quote(name) + " unpacks to more than the limit of " + (MAX_BYTES >> 20)
                    + " MB; split the data");
        }
        Budget.checkFile(file, 2 * bytes + count * Double.BYTES);
        return dataset;
    }

    @Override
    Tensor get(String name) {
        return guarded(() -> {
            Dataset dataset = sized(name);
            Object data = dataset.isEmpty() || dataset.getSize() == 0
                    ? new double[0]
                    : dataset.isScalar() ? new Object[] {dataset.getData()} : dataset.getDataFlat();
            return new Tensor(Arrays.stream(dataset.getDimensions()).boxed().toList(), numbers(name, data));
        });
    }

    @Override
    List<double[]> rows(String name) {
        return guarded(() -> {
            Dataset dataset = sized(name);
            if (!dataset.isVariableLength() || dataset.getDimensions().length != 1) {
                return super.rows(name);
            }
            // Lists of varying length are never compressed, so the file's size tells how much they hold.
            Budget.checkFile(file, 4.0 * hdf.size());
            return Arrays.stream((Object[]) dataset.getData())
                    .map(row -> numbers(name, row))
                    .toList();
        });
    }

    private double[] numbers(String name, Object array) {
        double[] numbers = new double[Array.getLength(array)];
        for (int i = 0; i < numbers.length; i++) {
            Object value = Array.get(array, i);
            if (value instanceof Number number) {
                numbers[i] = number.doubleValue();
            } else if ("TRUE".equals(value) || "FALSE".equals(value)) {
                // As h5py stores booleans.
                numbers[i] = "TRUE".equals(value) ? 1 : 0;
            } else {
                throw error(Text.quote(name) + " is no HDF5 array of real numbers; save it with astype(float)");
            }
        }
        return numbers;
    }

    @Override
    double attribute(String group, String name) {
        return guarded(() -> {
            Attribute attribute = hdf.getByPath(group).getAttribute(name);
            return attribute != null && attribute.getData() instanceof Number number
                    ? number.doubleValue()
                    : Double.NaN;
        });
    }

    @Override
    public void close() {
        hdf.close();
    }
}

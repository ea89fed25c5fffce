package org.spikefix.io;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.dataset.DatasetReader;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.OrderedDataType;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;

/** The data sets of an HDF5 file. Links are not followed, so no other file is opened. */
final class Hdf5File extends ArrayFile {
    private static final int BLOCK = 1 << 14;
    private static final int SLAB = 1 << 20;

    /** How many lists of varying length are read at once. */
    private static final int LISTS = 16;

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

    private Dataset dataset(String name) {
        return Objects.requireNonNull(datasets.get(name));
    }

    @Override
    public List<Integer> shape(String name) {
        return guarded(() -> {
            Dataset dataset = dataset(name);
            List<Integer> shape = Arrays.stream(dataset.getDimensions()).boxed().toList();
            checkUnpacked(name, Tensor.count(shape) * dataset.getDataType().getSize());
            return dataset.isEmpty() ? List.of(0) : shape;
        });
    }

    @Override
    public Iterator<double[]> blocks(String name) {
        if (shape(name).isEmpty()) {
            return List.of(numbers(name, new Object[] {guarded(dataset(name)::getData)}))
                    .iterator();
        }
        Pieces pieces = new Pieces(name, BLOCK);
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return pieces.hasNext();
            }

            @Override
            public double[] next() {
                return numbers(name, pieces.next());
            }
        };
    }

    /** A data set as flat arrays of a few items each, of whichever type jHDF gives. */
    private final class Pieces implements Iterator<Object> {
        private final DatasetBase dataset;
        private final int most;
        private final int each;
        private final long count;

        /** The items in a row, and in the rows that are unpacked together. */
        private final long row;

        private final long slab;

        private ByteBuffer bytes = ByteBuffer.allocate(0);
        private long done;

        Pieces(String name, int most) {
            List<Integer> shape = shape(name);
            this.most = most;
            dataset = (DatasetBase) dataset(name);
            each = dataset.getDataType().getSize();
            count = (long) Tensor.count(shape);
            row = Math.max(1, (long) Tensor.count(shape.subList(1, shape.size())));
            long together = dataset instanceof ChunkedDataset chunked
                    ? row * Math.max(1, guarded(chunked::getChunkDimensions)[0])
                    : count;
            slab = dataset instanceof ContiguousDataset
                    ? most
                    : Math.min(count, together * Math.max(1, SLAB / Math.max(1, together)));
            Budget.checkFile(file, 2.0 * slab * each);
        }

        @Override
        public boolean hasNext() {
            return done < count;
        }

        @Override
        public Object next() {
            return guarded(this::read);
        }

        private Object read() {
            bytes = bytes.hasRemaining()
                    ? bytes
                    : unpack(Math.min(slab, count - done)).rewind();
            int items = Math.min(most, bytes.remaining() / each);
            if (items == 0) {
                throw error("is cut off or damaged; save it again");
            }
            DataType type = dataset.getDataType();
            ByteBuffer piece = bytes.slice(bytes.position(), items * each)
                    .order(type instanceof OrderedDataType ordered ? ordered.getByteOrder() : ByteOrder.LITTLE_ENDIAN);
            bytes.position(bytes.position() + items * each);
            done += items;
            return DatasetReader.readDataset(type, piece, items, hdf.getHdfBackingStorage());
        }

        private ByteBuffer unpack(long items) {
            if (dataset instanceof ContiguousDataset contiguous) {
                return hdf.getHdfBackingStorage()
                        .readBufferFromAddress(
                                contiguous.getDataAddress() + done * each, Math.toIntExact(items * each));
            } else if (items == count) {
                return dataset.getDataBuffer();
            }
            int[] sizes = dataset.getDimensions().clone();
            sizes[0] = (int) (items / row);
            long[] start = new long[sizes.length];
            start[0] = done / row;
            return dataset.getSliceDataBuffer(start, sizes);
        }
    }

    @Override
    Iterator<double[]> rows(String name) {
        List<Integer> shape = shape(name);
        if (!dataset(name).isVariableLength() || shape.size() != 1) {
            return super.rows(name);
        }
        Pieces pieces = new Pieces(name, LISTS);
        Deque<Object> waiting = new ArrayDeque<>();
        return inTurn(shape.get(0), k -> {
            if (waiting.isEmpty()) {
                waiting.addAll(Arrays.asList((Object[]) pieces.next()));
            }
            return numbers(name, waiting.remove());
        });
    }

    private double[] numbers(String name, Object array) {
        if (array instanceof double[] doubles) {
            return doubles;
        }
        double[] numbers = new double[Array.getLength(array)];
        // Reflection is slow, so the usual types go without it.
        if (array instanceof int[] ints) {
            Arrays.setAll(numbers, i -> ints[i]);
            return numbers;
        } else if (array instanceof float[] floats) {
            Arrays.setAll(numbers, i -> floats[i]);
            return numbers;
        }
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

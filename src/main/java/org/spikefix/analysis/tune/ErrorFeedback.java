package org.spikefix.analysis.tune;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.CholeskyDecomposition_F64;

/**
 * Rounds a neuron's weights one at a time, and lets those that are left make up for each error, so that
 * {@code dw' H dw} stays small (GPTQ: Frantar et al. 2022). {@code H} sums the products of its inputs.
 */
final class ErrorFeedback {
    /** Added to the diagonal, as a share of its mean. It keeps a weight near its start where the data say little. */
    private static final double DAMPING = 0.01;

    /** The columns, in the order in which they are rounded. */
    private final int[] order;

    private final DMatrixRMaj inverse;
    private final DMatrixRMaj upper;

    /** The values that a weight may take: from {@code least} to {@code most} units. A unit of 0 allows any. */
    record Grid(double unit, double least, double most) {
        double nearest(double value) {
            return unit == 0 ? value : unit * Math.max(least, Math.min(most, Math.rint(value / unit)));
        }

        Grid times(double factor) {
            return new Grid(unit * factor, least, most);
        }
    }

    /** Rounded weights, with their {@code dw' H dw}. */
    record Rounded(double[] weights, double error) {}

    /** For the given columns of {@code products}. The first of them is rounded first, and the others by falling power. */
    ErrorFeedback(double[][] products, int[] columns) {
        int n = columns.length;
        order = IntStream.range(0, n)
                .boxed()
                .sorted(Comparator.comparingDouble(
                        k -> k == 0 ? Double.NEGATIVE_INFINITY : -products[columns[k]][columns[k]]))
                .mapToInt(k -> k)
                .toArray();
        double damping = 1e-12
                + DAMPING
                        * Arrays.stream(columns)
                                .skip(1)
                                .mapToDouble(c -> products[c][c])
                                .average()
                                .orElse(0)
                + 1e-9 * products[columns[0]][columns[0]];
        inverse = new DMatrixRMaj(n, n);
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                inverse.set(i, j, products[columns[order[i]]][columns[order[j]]] + (i == j ? damping : 0));
            }
        }
        CholeskyDecomposition_F64<DMatrixRMaj> cholesky = DecompositionFactory_DDRM.chol(n, false);
        if (!CommonOps_DDRM.invertSPD(inverse, inverse) || !cholesky.decompose(inverse.copy())) {
            throw new IllegalStateException("damped products are positive definite");
        }
        upper = cholesky.getT(null);
    }

    /** The change that best removes an error, given that error's products with each input. */
    double[] correction(double[] residual) {
        double[] change = new double[order.length];
        for (int i = 0; i < order.length; i++) {
            for (int j = 0; j < order.length; j++) {
                change[order[i]] += inverse.unsafe_get(i, j) * residual[order[j]];
            }
        }
        return change;
    }

    Rounded round(double[] weights, IntFunction<Grid> grids) {
        int n = order.length;
        double[] left = Arrays.stream(order).mapToDouble(k -> weights[k]).toArray();
        double[] rounded = new double[n];
        double error = 0;
        for (int i = 0; i < n; i++) {
            rounded[order[i]] = grids.apply(order[i]).nearest(left[i]);
            double miss = (left[i] - rounded[order[i]]) / upper.unsafe_get(i, i);
            error += miss * miss;
            for (int j = i + 1; j < n; j++) {
                left[j] -= miss * upper.data[i * n + j];
            }
        }
        return new Rounded(rounded, error);
    }
}

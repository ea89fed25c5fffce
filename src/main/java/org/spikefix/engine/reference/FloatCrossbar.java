package org.spikefix.engine.reference;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.engine.EventNetwork;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variables;
import org.spikefix.network.Neuron;
import org.spikefix.network.Plasticity;
import org.spikefix.network.VariableKey;

/** {@link Neuron.Linear} and {@link Plasticity.Sdsp}, event by event, with nothing rounded and no ceiling on {@code v}. */
final class FloatCrossbar implements EventNetwork.Crossbar {
    private static final int MOST_CALCIUM = 7;

    private final Plan plan;
    private final List<Cell> cells = new ArrayList<>();
    private final Map<Integer, List<EventNetwork.Crossing>> rows;
    private final List<FloatWeights> weights = new ArrayList<>();
    private final boolean sumFirst;
    private final Spikes fired = new Spikes();
    private boolean learning = true;

    private final class Cell {
        final Layout.Linear form;
        final double[] v;
        final int index;
        final int number = cells.size();
        final double threshold;
        final double leak;
        final double initial;
        final double thetaV;
        final double[] thetas;
        int calcium;
        int age;

        Cell(Layout.Linear form, Block block, double[] v, int index) {
            this.form = form;
            this.v = v;
            this.index = index;
            threshold = block.at(ConstantKey.THRESHOLD, index);
            leak = block.at(ConstantKey.LEAK, index);
            initial = block.at(ConstantKey.INITIAL, index);
            thetaV = form.calcium() ? block.value(ConstantKey.THETA_V) : 0;
            thetas = form.calcium() ? block.values(ConstantKey.CALCIUM) : new double[4];
        }

        void touch(double moved, boolean leaking) {
            v[index] = form.floored() ? Math.max(0, moved) : moved;
            boolean hit = v[index] >= threshold;
            boolean decays = leaking && thetas[3] > 0 && ++age % Math.round(thetas[3]) == 0;
            calcium = Math.max(0, Math.min(MOST_CALCIUM, calcium + (hit ? 1 : 0) - (decays ? 1 : 0)));
            if (hit) {
                v[index] = 0;
                fired.add(number);
            }
        }

        int direction() {
            boolean up = v[index] >= thetaV;
            return calcium < thetas[0] || calcium >= thetas[up ? 2 : 1] ? 0 : up ? 1 : -1;
        }
    }

    FloatCrossbar(Plan plan, EventNetwork.Numbering numbering, Variables variables) {
        this.plan = plan;
        for (int p = 0; p < plan.groups().size(); p++) {
            Layout.Group group = plan.layout().groups().get(p);
            double[] v = new double[group.size()];
            if (group.dynamics() instanceof Layout.Linear form) {
                for (int i = 0; i < v.length; i++) {
                    cells.add(new Cell(form, plan.groups().get(p), v, i));
                }
                variables.addState(group.name(), VariableKey.V, new FloatVariable(v, v.length));
            }
        }
        for (Layout.Link link : plan.layout().links()) {
            weights.add(new FloatWeights(link, plan.links().get(weights.size())));
            variables.addState(link.name(), VariableKey.WEIGHT, weights.get(weights.size() - 1));
        }
        rows = numbering
                .crossings()
                .sorted(Comparator.comparingInt(EventNetwork.Crossing::neuron))
                .collect(Collectors.groupingBy(EventNetwork.Crossing::row));
        sumFirst = cells.get(0).form.sumFirst();
        reset();
    }

    @Override
    public int[] step(int[] swept) {
        fired.clear();
        for (int row : swept) {
            rows.getOrDefault(row, List.of()).forEach(this::pass);
        }
        for (Cell cell : cells) {
            double v = cell.v[cell.index];
            cell.touch(v < 0 ? Math.min(0, v + cell.leak) : Math.max(0, v - cell.leak), true);
        }
        return fired.stream().toArray();
    }

    private void pass(EventNetwork.Crossing crossing) {
        Cell cell = cells.get(crossing.neuron());
        Layout.Link link = plan.layout().links().get(crossing.link());
        double moved = cell.v[cell.index] + weights.get(crossing.link()).get(crossing.synapse());
        if (learning && link.plastic()) {
            weights.get(crossing.link())
                    .add(
                            crossing.synapse(),
                            crossing.synapse() % link.wiring().pattern(),
                            cell.direction() * plan.links().get(crossing.link()).value(ConstantKey.STEP));
        }
        if (sumFirst) {
            cell.v[cell.index] = moved;
        } else {
            cell.touch(moved, false);
        }
    }

    @Override
    public void reset() {
        for (Cell cell : cells) {
            cell.v[cell.index] = cell.initial;
            cell.calcium = 0;
            cell.age = 0;
        }
    }

    @Override
    public void learning(boolean on) {
        learning = on;
    }
}

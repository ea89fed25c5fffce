format: 1
experiments:
  main: {seeds: 100}
  replay: {quick: true, set: {protocol: {kind: replay-test}}}
  twelve: {seeds: 100, set: {populations.hippocampus.size: 12, protocol.trials: 200}}
  no_depression: {seeds: 100, set: {projections.w1.plasticity.a_minus: 0, projections.w2.plasticity.a_minus: 0}}
  equal:
    seeds: 100
    set: {projections.w1.plasticity.a_plus: 0.05, projections.w1.plasticity.a_minus: 0.05,
          projections.w2.plasticity.a_plus: 0.05, projections.w2.plasticity.a_minus: 0.05}
claims:
  - {name: steps between spikes at 1.00 nA, paper: 124 ms,
     measure: "mean(replay.steps_layer_1[2] - replay.steps_layer_1[1])", min: 248, max: 248}
  - {name: step of replayed spike 1 at 1.00 nA, paper: in order,
     measure: "mean(replay.steps_layer_1[1])", min: 246, max: 246}
  - {name: step of replayed spike 2 at 1.00 nA, paper: in order,
     measure: "mean(replay.steps_layer_1[2])", min: 494, max: 494}
  - {name: step of replayed spike 3 at 1.00 nA, paper: in order,
     measure: "mean(replay.steps_layer_1[3])", min: 742, max: 742}
  - {name: step of replayed spike 1 at 0.98 nA, paper: in order,
     measure: "mean(replay.steps_layer_2[1])", min: 251, max: 251}
  - {name: step of replayed spike 2 at 0.98 nA, paper: in order,
     measure: "mean(replay.steps_layer_2[2])", min: 504, max: 504}
  - {name: step of replayed spike 3 at 0.98 nA, paper: in order,
     measure: "mean(replay.steps_layer_2[3])", min: 757, max: 757}
  - {name: step of replayed spike 1 at 0.96 nA, paper: in order,
     measure: "mean(replay.steps_layer_3[1])", min: 257, max: 257}
  - {name: step of replayed spike 2 at 0.96 nA, paper: in order,
     measure: "mean(replay.steps_layer_3[2])", min: 516, max: 516}
  - {name: step of replayed spike 3 at 0.96 nA, paper: in order,
     measure: "mean(replay.steps_layer_3[3])", min: 775, max: 775}
  - {name: "forward replay scales 1 - w, first layer", paper: 0.2603 in its data,
     measure: mean(replay.forward_factor_first), min: 0.2602, max: 0.2604}
  - {name: "forward replay scales 1 - w, second layer", paper: 0.3473 in its data,
     measure: mean(replay.forward_factor_second), min: 0.3472, max: 0.3474}
  - {name: "reverse replay scales w, first layer", paper: 0.7063 in its data,
     measure: mean(replay.reverse_factor_first), min: 0.7062, max: 0.7064}
  - {name: "reverse replay scales w, second layer", paper: 0.6425 in its data,
     measure: mean(replay.reverse_factor_second), min: 0.6424, max: 0.6426}
  - {name: accuracy in block 1, paper: 0.59 in its data,
     measure: "mean(main.correct[1..30])", min: 0.53, max: 0.65}
  - {name: accuracy in block 2, paper: 0.74 in its data,
     measure: "mean(main.correct[31..60])", min: 0.67, max: 0.79}
  - {name: accuracy in block 3, paper: 0.84 in its data,
     measure: "mean(main.correct[61..90])", min: 0.78, max: 0.9}
  - {name: accuracy in block 4, paper: 0.88 in its data,
     measure: "mean(main.correct[91..120])", min: 0.84, max: 0.96}
  - {name: accuracy in the last 30 trials, paper: about 0.90,
     measure: mean(main.accuracy), min: 0.85, max: 0.95}
  - {name: share of runs at 0.9 or more, paper: some are slower,
     measure: mean(main.accuracy >= 0.8999), min: 0.5, max: 0.85}
  - {name: place selectivity in block 1, paper: 0.8,
     measure: "sum(main.place_si_sum[1]) / sum(main.si_cells[1])", min: 0.74, max: 0.86}
  - {name: place selectivity in block 4, paper: 0.8,
     measure: "sum(main.place_si_sum[4]) / sum(main.si_cells[4])", min: 0.74, max: 0.86}
  - {name: item selectivity in block 1, paper: 0.8,
     measure: "sum(main.item_si_sum[1]) / sum(main.si_cells[1])", min: 0.75, max: 0.89}
  - {name: item selectivity in block 4, paper: 1.0,
     measure: "sum(main.item_si_sum[4]) / sum(main.si_cells[4])", min: 0.94}
  - {name: context selectivity in block 1, paper: 0.7,
     measure: "sum(main.context_si_sum[1]) / sum(main.si_cells[1])", min: 0.66, max: 0.79}
  - {name: context selectivity in block 4, paper: 1.0,
     measure: "sum(main.context_si_sum[4]) / sum(main.si_cells[4])", min: 0.92}
  - {name: binariness in block 1, paper: 0.4,
     measure: "sum(main.binariness_sum[1]) / sum(main.functional_cells)", min: 0.34, max: 0.42}
  - {name: binariness in block 4, paper: 0.7,
     measure: "sum(main.binariness_sum[4]) / sum(main.functional_cells)", min: 0.61, max: 0.70}
  - {name: functional cells, paper: mostly 4,
     measure: mean(main.functional_cells), min: 2.9, max: 4}
  - {name: used cells,
     measure: mean(main.used_cells), min: 4, max: 4.7}
  - {name: functional cells of 12, paper: 4 to 6,
     measure: mean(twelve.functional_cells), min: 4, max: 6}
  - {name: "accuracy with 12 cells, 200 trials",
     measure: mean(twelve.accuracy), min: 0.95}
  - {name: accuracy without depression, paper: needed,
     measure: mean(no_depression.accuracy), min: 0.45, max: 0.57}
  - {name: accuracy with equal amplitudes,
     measure: mean(equal.accuracy), min: 0.67, max: 0.83}
  - {name: equal amplitudes stop learning, paper: near 0.50,
     measure: mean(equal.accuracy), min: 0.45, max: 0.57, reproduced: false}
  - {name: share of runs with exactly 4 functional cells, paper: most,
     measure: mean((main.functional_cells >= 4) * (4 >= main.functional_cells)), above: 0.5, reproduced: false}
  - {name: binariness reaches the paper's value, paper: 0.7,
     measure: "sum(main.binariness_sum[4]) / sum(main.functional_cells)", min: 0.68, max: 0.72, reproduced: false}
